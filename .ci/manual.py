#!/usr/bin/env python3
"""Takes the code out of the manual, so that CI can run it.

manual.py programs FOLDER  writes each C# program as FOLDER/run/*.cs, or FOLDER/build/*.cs if it reads a file of the user's
manual.py commands         prints the README's first commands, for a clone that is already there

A program begins with a block whose first line is a `using`. In the README, each other block continues the program before it.
On other pages such a block is a fragment, and is left out.
"""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
USERS_FILE = re.compile(r'\.(Load|Open|Localize|Read\w*)\("(?!examples/)')


def blocks(page, language):
    text = page.read_text(encoding="utf-8")
    for match in re.finditer(rf"^```(?:{language})\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        yield text.count("\n", 0, match.start(1)) + 1, match[1]


def programs(folder):
    for page in [README, ROOT / "PACKAGE.md", *sorted(ROOT.glob("docs/*.md"))]:
        found = []
        for line, code in blocks(page, "csharp"):
            # With #line, the compiler's errors name the page.
            placed = f'#line {line} "{page}"\n{code}'
            if re.match(r"using (static )?[\w.]+;", code) or (page == README and not found):
                found.append([f"{page.stem}-{line}.cs", placed])
            elif page == README:
                found[-1][1] += placed
        if page == README and not found:
            sys.exit("README.md has no C#.")
        for name, code in found:
            path = Path(folder, "build" if USERS_FILE.search(code) else "run", name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(code, encoding="utf-8")


def commands():
    # The test suite takes minutes, and .ci/run has just run it.
    _, code = next(blocks(README, "sh|bash"))
    kept = [line for line in code.splitlines() if not re.match(r"git clone |cd |dotnet test\b", line)]
    if not any(line.startswith("dotnet ") for line in kept):
        sys.exit("The first shell block of README.md runs nothing.")
    print("\n".join(kept))


if __name__ == "__main__":
    command = {"programs": programs, "commands": commands}.get(sys.argv[1] if sys.argv[1:] else None)
    command(*sys.argv[2:]) if command else sys.exit(__doc__)

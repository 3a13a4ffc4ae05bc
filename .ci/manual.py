#!/usr/bin/env python3
"""Takes the code out of the manual, so that CI can run it.

manual.py programs FOLDER  writes each C# program as FOLDER/run/*.cs, or FOLDER/build/*.cs if it reads a file of the user's
manual.py commands         prints the README's first `dotnet` commands

A program begins with a block whose first line is a `using`. In the README, each other block continues the program before it.
On other pages such a block is a fragment, and is left out.
"""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
README = ROOT / "README.md"
USERS_FILE = re.compile(r'\.(Load|Open|Localize|Read\w*)\("(?!examples/)')


def blocks(page):
    text = page.read_text(encoding="utf-8")
    for match in re.finditer(r"^```csharp\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        yield text.count("\n", 0, match.start(1)) + 1, match[1]


def programs(folder):
    for page in [README, ROOT / "PACKAGE.md", *sorted(ROOT.glob("docs/*.md"))]:
        found = []
        for line, code in blocks(page):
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
    first = re.search(r"(^ *dotnet .*\n)+", README.read_text(encoding="utf-8"), re.MULTILINE)

    # The test suite takes minutes, and .ci/run has just run it.
    kept = [line.strip() for line in first[0].splitlines() if "dotnet test" not in line] if first else []
    if not kept:
        sys.exit("The first commands of README.md run nothing.")
    print("\n".join(kept))


if __name__ == "__main__":
    command = {"programs": programs, "commands": commands}.get(sys.argv[1] if sys.argv[1:] else None)
    command(*sys.argv[2:]) if command else sys.exit(__doc__)

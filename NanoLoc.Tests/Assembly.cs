[assembly: Parallelizable(ParallelScope.Fixtures)]

// A locale with decimal commas, so that every test also shows that results do not depend on it.
[assembly: SetCulture("de-DE")]

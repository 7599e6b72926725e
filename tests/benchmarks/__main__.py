"""Every figure of docs/figures.md. Each module also runs by itself."""

from importlib import import_module

for name in ("savings", "lines", "planner", "store", "files", "console", "campaign"):
    print(f"\n## {name}\n", flush=True)
    import_module(f"tests.benchmarks.{name}").main()

"""``python -m planner.search.local`` compiles the local search and caches it."""

from planner.search.local.cache import compile_now

if __name__ == "__main__":
    compile_now()

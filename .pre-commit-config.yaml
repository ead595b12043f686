# The hooks use the tools in .venv, so their versions are those of pyproject.toml and CI.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: python run.py tool ruff check --fix --force-exclude
        language: python
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: python run.py tool ruff format --force-exclude
        language: python
        types: [python]
        require_serial: true
      - id: layers
        name: import-linter
        entry: python run.py tool lint-imports
        language: python
        files: ^planner/.*\.py$
        pass_filenames: false

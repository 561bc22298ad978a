exports_files(["postmortem.md"])

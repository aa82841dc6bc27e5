"""The exit codes of the command, which `Results.exit_code` gives too."""

EXIT_OK = 0
EXIT_GATE_TRIPPED = 1
# Some input could not be used, or bimcheck itself broke off.
EXIT_ERROR = 2
# What a shell gives for Ctrl-C.
EXIT_INTERRUPTED = 130

function __PROGRAM_candidates
    set -l words (commandline --tokenize --cut-at-cursor --current-process)
    set -l word (commandline --cut-at-cursor --current-token)
    set -l program (string replace --regex '^~' $HOME -- $words[1])
    $program __complete $words[2..] "$word" 2>/dev/null | string match --entire --regex .
end

# Files are offered when the program has no candidates.
complete --command PROGRAM --no-files --condition '__PROGRAM_candidates >/dev/null' --arguments '(__PROGRAM_candidates)'

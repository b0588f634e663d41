#compdef PROGRAM

_PROGRAM() {
	local -a candidates
	candidates=(${(f)"$(${~words[1]} __complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
	if (($#candidates)); then
		candidates=(${candidates%$'\t'})
		candidates=(${candidates/$'\t'/:})
		_describe PROGRAM candidates
	else
		compset -P '--*='
		_files
	fi
}

# It is either loaded from fpath to complete a word, or sourced.
if [[ $funcstack[1] == _PROGRAM ]]; then
	_PROGRAM "$@"
else
	compdef _PROGRAM PROGRAM
fi

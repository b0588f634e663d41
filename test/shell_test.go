package test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/test/rig"
)

func TestVersion(t *testing.T) {
	t.Parallel()
	// tune lacks its file and its model, which must not matter.
	for _, command := range []rig.Command{rig.Skillserver("--version"), rig.Skillserver("tune", "--version"), rig.Loadgen("--version")} {
		var about struct{ Version, Go string }
		command.RunJSON(t, &about)
		if about.Version == "" || about.Go != runtime.Version() {
			t.Errorf("%v --json: got %+v", command, about)
		}
		if line := command.Run(t); !strings.HasPrefix(line, command.Program+" "+about.Version+" ") {
			t.Errorf("%v: got %q", command, line)
		}
	}
}

func TestADeploymentsVersionVariableIsNotTheFlag(t *testing.T) {
	t.Parallel()
	for _, value := range []string{"1", "v1.4.0"} {
		rig.Connect(rig.ServeCommand().WithEnv("SKILLSERVER_VERSION=" + value).Start(t)) // fails unless it serves
	}
}

func TestShellsComplete(t *testing.T) {
	t.Parallel()
	// Each script prints what its shell makes of a tab after $TYPED.
	for shell, script := range map[string]string{
		"bash": `
			source <($PROGRAM completion bash)
			COMP_LINE=$TYPED COMP_POINT=${#TYPED}
			read -r _ _ _ _ function _ < <(complete -p $PROGRAM)
			$function && echo "${COMPREPLY[@]}"`,
		"fish": `
			$PROGRAM completion fish | source
			complete --do-complete $TYPED`,
		// Only zsh's line editor completes, and that needs a terminal.
		"zsh": `
			zmodload zsh/zpty
			zpty shell zsh -f -i
			zpty -w shell 'autoload compinit; compinit -u -D; source <($PROGRAM completion zsh); PS1=ready$((1+1))'
			zpty -r shell screen '*ready2*'
			zpty -w shell "$TYPED"$'\t\C-aecho done$((1+1)) '
			zpty -r shell screen '*done2*'$'\n'
			print -r -- ${screen##*done2}`,
	} {
		t.Run(shell, func(t *testing.T) {
			t.Parallel()
			command := rig.Command{Program: rig.Tool(t, shell), Args: []string{"-c", script}}.WithEnv(rig.Path(), "HOME="+t.TempDir(), "EDITOR=", "VISUAL=")
			for typed, want := range map[string]string{
				"skillserver season cl":                               "close",
				"skillserver export --server 127.0.0.1:1 --format=js": "jsonl",
				"skillserver export --ladder season res":              "results",
				"loadgen results --team":                              "--team-size",
			} {
				program, _, _ := strings.Cut(typed, " ")
				if got := command.WithEnv("PROGRAM="+program, "TYPED="+typed).Run(t); !strings.Contains(got, want) {
					t.Errorf("after %q: got %q, want %q", typed, got, want)
				}
			}
		})
	}
}

package cli

import (
	"embed"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

// placeholder stands for the program's name in the scripts and their examples.
const placeholder = "PROGRAM"

// The scripts know nothing of the grammar. They ask the program, and so never go stale.
//
//go:embed completion.bash completion.zsh completion.fish
var scripts embed.FS

const completionExamples = `
PROGRAM completion bash > ~/.local/share/bash-completion/completions/PROGRAM
PROGRAM completion zsh > "${fpath[1]}/_PROGRAM"
PROGRAM completion fish > ~/.config/fish/completions/PROGRAM.fish
`

type completionCmd struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (c *completionCmd) Run(app *kong.Kong, out *Output) error {
	template, err := scripts.ReadFile("completion." + c.Shell)
	if err != nil {
		return err
	}
	script := strings.ReplaceAll(string(template), placeholder, app.Model.Name)
	return out.Print(map[string]string{"script": script}, func(w io.Writer) { _, _ = io.WriteString(w, script) })
}

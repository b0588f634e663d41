package cli

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

// printHelp puts the examples last, where a long list of flags cannot scroll them away.
func (p Program) printHelp(options kong.HelpOptions, parsed *kong.Context) error {
	if err := kong.DefaultHelpPrinter(options, parsed); err != nil || parsed.Selected() == nil {
		return err
	}
	examples := p.examplesOf(parsed.Selected())
	_, err := fmt.Fprintf(parsed.Stdout, "\nExamples:\n  %s\n", strings.Join(examples, "\n  "))
	return err
}

// examplesOf returns the examples of a command and of those under it.
func (p Program) examplesOf(command *kong.Node) (examples []string) {
	for line := range strings.Lines(p.Examples + "\n" + strings.ReplaceAll(completionExamples, placeholder, p.Name)) {
		if line = strings.TrimSpace(line); strings.HasPrefix(line+" ", command.FullPath()+" ") {
			examples = append(examples, line)
		}
	}
	return examples
}

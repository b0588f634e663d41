// Package clitest checks a program's help against its grammar.
package clitest

import (
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/mattn/go-shellwords"

	"github.com/skillserver/skillserver/internal/cli"
)

// CheckExamples requires that the help of every command, nested or not, shows an example,
// and that every example parses.
func CheckExamples(t *testing.T, program cli.Program) {
	t.Helper()
	examples := strings.Split(program.Examples, "\n") // some may belong to no command
	for commands := program.Parser().Model.Children; len(commands) > 0; {
		command := commands[0]
		commands = append(commands[1:], command.Children...)
		_, shown, _ := strings.Cut(help(program, command), "\nExamples:\n")
		if !strings.Contains(shown, command.FullPath()) {
			t.Errorf("the help of %q has no example", command.FullPath())
		}
		examples = append(examples, strings.Split(shown, "\n")...)
	}
	for _, example := range examples {
		words, err := shellwords.Parse(example) // which stops at a redirection
		if err == nil && len(words) > 0 {
			_, err = program.Parser().Parse(words[1:])
		}
		if err != nil {
			t.Errorf("%s: %v", example, err)
		}
	}
}

func help(program cli.Program, command *kong.Node) string {
	var page strings.Builder
	parser := program.Parser(kong.Writers(&page, &page), kong.Exit(func(int) {}))
	_, _ = parser.Parse(append(strings.Fields(command.Path()), "--help")) // with no exit, it goes on to miss arguments
	return page.String()
}

package cli

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// completeWord is the first argument with which the completion scripts call the program.
const completeWord = "__complete"

// complete writes what the last of words could become, each with a tab and its help on a line.
// When it writes nothing, the scripts offer files.
func complete(w io.Writer, root *kong.Node, words []string) {
	before, word := words[:len(words)-1], words[len(words)-1]
	if slices.Contains(before, "--") {
		return
	}
	offer := func(candidate, help string) {
		if strings.HasPrefix(candidate, word) {
			fmt.Fprintf(w, "%s\t%s\n", candidate, help)
		}
	}
	offerChoices := func(prefix string, value *kong.Value) {
		for _, choice := range choices(root, value) {
			if choice != "" {
				offer(prefix+choice, "")
			}
		}
	}

	at := locate(root, before)
	switch name, _, joined := strings.Cut(word, "="); {
	case at.flag != nil:
		offerChoices("", at.flag.Value)
	case joined:
		if flag := findFlag(at.command, name); flag != nil {
			offerChoices(name+"=", flag.Value)
		}
	case strings.HasPrefix(word, "-"):
		for _, flag := range slices.Concat(at.command.AllFlags(true)...) {
			offer("--"+flag.Name, flag.Help)
		}
	case at.arguments < len(at.command.Positional):
		offerChoices("", at.command.Positional[at.arguments])
	default:
		for _, command := range at.command.Children {
			offer(command.Name, command.Help)
		}
	}
}

// choices returns a value's enum, or what its tag "suggest" lists, which may name one of the
// program's Vars. That is for a value whose command checks it, and words the refusal better.
func choices(root *kong.Node, value *kong.Value) []string {
	suggested := os.Expand(value.Tag.Get("suggest"), func(name string) string { return root.Vars()[name] })
	return append(value.EnumSlice(), strings.Split(suggested, ",")...)
}

// place is how far some words have got in a grammar.
type place struct {
	command   *kong.Node
	arguments int        // how many it has been given
	flag      *kong.Flag // one whose value comes next
}

// locate forgives what a parser would not, since the line is unfinished.
func locate(root *kong.Node, words []string) place {
	at := place{command: root}
	for _, word := range words {
		child := slices.IndexFunc(at.command.Children, func(command *kong.Node) bool { return command.Name == word })
		switch {
		case at.flag != nil:
			at.flag = nil
		case strings.HasPrefix(word, "-"):
			if flag := findFlag(at.command, word); flag != nil && !flag.IsBool() {
				at.flag = flag
			}
		case child >= 0:
			at.command = at.command.Children[child]
		default:
			at.arguments++
		}
	}
	return at
}

func findFlag(command *kong.Node, word string) *kong.Flag {
	for _, flag := range slices.Concat(command.AllFlags(false)...) {
		if word == "--"+flag.Name || word == "-"+string(flag.Short) {
			return flag
		}
	}
	return nil
}

package journal

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// In RESP, Redis's protocol, a command is "*<arguments>\r\n" and then
// "$<bytes>\r\n<argument>\r\n" for each argument.
const crlf = "\r\n"

func encodeCommand(args ...string) []byte {
	data := appendCount(nil, '*', len(args))
	for _, arg := range args {
		data = appendArgument(data, arg)
	}
	return data
}

func encodeCommands(commands [][]any) ([]byte, error) {
	var data []byte
	for _, command := range commands {
		if len(command) == 0 {
			return nil, errors.New("a command is empty")
		}
		data = appendCount(data, '*', len(command))
		for _, arg := range command {
			switch arg := arg.(type) {
			case string:
				data = appendArgument(data, arg)
			case []byte:
				data = appendArgument(data, arg)
			default:
				return nil, fmt.Errorf("an argument of %s has type %T, not string or []byte", command[0], arg)
			}
		}
	}
	return data, nil
}

func appendCount(data []byte, mark byte, count int) []byte {
	return append(strconv.AppendInt(append(data, mark), int64(count), 10), crlf...)
}

func appendArgument[T string | []byte](data []byte, arg T) []byte {
	return append(append(appendCount(data, '$', len(arg)), arg...), crlf...)
}

// decodeCommands undoes encodeCommands. The arguments are substrings of text.
func decodeCommands(text string) (commands [][]any, ok bool) {
	for text != "" {
		var count int
		if count, text, ok = cutCount(text, "*"); !ok || count == 0 {
			return nil, false
		}
		command := make([]any, count)
		for i := range command {
			if command[i], text, ok = cutArgument(text); !ok {
				return nil, false
			}
		}
		commands = append(commands, command)
	}
	return commands, true
}

// cutCount reads a count, which can be no more than the bytes that follow it.
func cutCount(text, mark string) (count int, rest string, ok bool) {
	line, rest, ended := strings.Cut(text, crlf)
	digits, marked := strings.CutPrefix(line, mark)
	count, err := strconv.Atoi(digits)
	return count, rest, ended && marked && err == nil && count >= 0 && count <= len(rest)
}

func cutArgument(text string) (arg, rest string, ok bool) {
	size, text, ok := cutCount(text, "$")
	if !ok {
		return "", "", false
	}
	rest, ok = strings.CutPrefix(text[size:], crlf)
	return text[:size], rest, ok
}

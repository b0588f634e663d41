package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
)

// Output is where a command writes: its result to Stdout, logs and progress to Stderr.
type Output struct {
	JSON           bool
	Stdout, Stderr io.Writer
}

// Print writes a command's result: value under --json, and otherwise what text writes.
func (o *Output) Print(value any, text func(w io.Writer)) error {
	if !o.JSON {
		var page strings.Builder
		text(&page)
		_, err := io.WriteString(o.Stdout, page.String())
		return err
	}
	if message, ok := value.(proto.Message); ok {
		value = Message{message}
	}
	encoder := json.NewEncoder(o.Stdout)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

// Message lets a protobuf message stand inside a value given to [Output.Print].
type Message struct{ proto.Message }

// MarshalJSON writes the message with the field names of the .proto files.
func (m Message) MarshalJSON() ([]byte, error) {
	return protojson.MarshalOptions{UseProtoNames: true, EmitDefaultValues: true}.Marshal(m.Message)
}

// Table writes rows in aligned columns under a header.
func Table(w io.Writer, header []string, rows [][]string) {
	columns := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{header}, rows...) {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = Text(cell)
		}
		fmt.Fprintln(columns, strings.Join(cells, "\t"))
	}
	_ = columns.Flush() // Print reports a failed write
}

// Text quotes a user's text if a terminal would act on it instead of showing it.
func Text(s string) string {
	if strings.ContainsFunc(s, func(r rune) bool { return unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) }) {
		return strconv.Quote(s)
	}
	return s
}

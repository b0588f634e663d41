package server

import (
	"os"
	"regexp"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/genproto/googleapis/rpc/code"
)

func TestEveryListOfReasonsAgrees(t *testing.T) {
	var reasons, withCodes []string
	for kind, c := range codeOf {
		reasons = append(reasons, string(kind))
		withCodes = append(withCodes, "`"+string(kind)+"` | `"+code.Code(c).String()+"`")
	}
	for path, list := range map[string]struct {
		entry string
		want  []string
	}{
		"../fault/fault.go":       {`Kind = "(\w+)"`, reasons},
		"../../client/reasons.go": {`Reason\w+ += "(\w+)"`, reasons},
		"../../docs/errors.md":    {"(?m)^\\| (`\\w+` \\| `\\w+`) \\|", withCodes},
	} {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		var got []string
		for _, entry := range regexp.MustCompile(list.entry).FindAllStringSubmatch(string(text), -1) {
			got = append(got, entry[1])
		}
		if diff := cmp.Diff(list.want, got, cmpopts.SortSlices(func(a, b string) bool { return a < b })); diff != "" {
			t.Errorf("%s (-codeOf +file):\n%s", path, diff)
		}
	}
}

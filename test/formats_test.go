package test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

// formatsDir has a folder for each version of the stored format, which is never changed
// once it is committed. Each holds the same ladders as a data folder, a backup and a Redis
// dump, and in calls.jsonl what the server that wrote them answered.
const formatsDir = "testdata/formats"

func TestEveryStoredFormatOpensWhole(t *testing.T) {
	t.Parallel()
	versions, err := os.ReadDir(formatsDir)
	must(t, err)
	for _, version := range versions {
		// copied keeps the fixture itself from being written to.
		copied := func(t *testing.T) string {
			t.Parallel()
			dir := t.TempDir()
			must(t, os.CopyFS(dir, os.DirFS(filepath.Join(formatsDir, version.Name()))))
			return dir
		}
		t.Run(version.Name()+"/folder", func(t *testing.T) {
			dir := copied(t)
			repeatCalls(t, rig.Serve(t, "--data", filepath.Join(dir, "data")), dir)
		})
		t.Run(version.Name()+"/backup", func(t *testing.T) {
			dir, data := copied(t), t.TempDir()
			rig.Skillserver("restore", filepath.Join(dir, "backup"), "--data", data).Run(t)
			repeatCalls(t, rig.Serve(t, "--data", data), dir)
		})
		t.Run(version.Name()+"/redis", func(t *testing.T) {
			dir := copied(t)
			server := rig.Serve(t, "--redis", redistest.Start(t, "--dir", dir).URL())
			repeatCalls(t, server, dir)
			// Only Redis keeps tickets. This one has expired by now, or still waits.
			waited := call{Route: "GET /v1/queues/roles/tickets/waiting"}.make(t, server)
			if difference := lacks(waited.Answer, map[string]any{"ticket": map[string]any{"players": []any{map[string]any{"id": "ann"}}}}); difference != "" {
				t.Errorf("the waiting ticket%s", difference)
			}
		})
	}
}

// call is an HTTP request with its answer.
type call struct {
	Route  string          `json:"route"`
	Body   json.RawMessage `json:"body,omitempty"`
	Answer any             `json:"answer"`
}

// make returns the call with a server's answer, which must not be an error.
func (c call) make(t *testing.T, server *rig.Server) call {
	t.Helper()
	method, path, _ := strings.Cut(c.Route, " ")
	request, err := http.NewRequestWithContext(rig.Context(t), method, "http://"+server.HTTPAddr+path, bytes.NewReader(c.Body))
	must(t, err)
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	must(t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s %s %v", c.Route, response.Status, answer, err)
	}
	c.Answer = nil
	must(t, json.Unmarshal(answer, &c.Answer))
	return c
}

func repeatCalls(t *testing.T, server *rig.Server, dir string) {
	calls, err := os.ReadFile(filepath.Join(dir, "calls.jsonl"))
	must(t, err)
	for line := range bytes.Lines(calls) {
		var then call
		must(t, json.Unmarshal(line, &then))
		if difference := lacks(then.make(t, server).Answer, then.Answer); difference != "" {
			t.Errorf("%s: answer%s", then.Route, difference)
		}
	}
}

// lacks says where JSON falls short of what is wanted, if it does. It may have more
// fields, and its numbers may be rounded differently, as on another processor.
func lacks(got, want any) (difference string) {
	switch want := want.(type) {
	case map[string]any:
		fields, _ := got.(map[string]any)
		for name, value := range want {
			if difference := lacks(fields[name], value); difference != "" {
				return "." + name + difference
			}
		}
		return ""
	case []any:
		items, _ := got.([]any)
		if len(items) != len(want) {
			return fmt.Sprintf(" has %d items, and had %d", len(items), len(want))
		}
		for i, item := range want {
			if difference := lacks(items[i], item); difference != "" {
				return fmt.Sprintf("[%d]%s", i, difference)
			}
		}
		return ""
	case float64:
		if number, ok := got.(float64); ok && math.Abs(number-want) <= 1e-6*max(math.Abs(want), 1) {
			return ""
		}
	default:
		if got == want {
			return ""
		}
	}
	return fmt.Sprintf(" is %v, and was %v", got, want)
}

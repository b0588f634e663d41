package test

import (
	"maps"
	"os"
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"
)

const module = "github.com/skillserver/skillserver/"

// layer is a row of the table of packages in docs/architecture.md.
type layer struct {
	depth int
	pure  bool
}

func readLayers(t *testing.T) map[string]layer {
	page, err := os.ReadFile("../docs/architecture.md")
	must(t, err)
	_, table, _ := strings.Cut(string(page), "## Packages")
	table, _, _ = strings.Cut(table, "\n## ")
	layers := make(map[string]layer)
	for depth, row := range regexp.MustCompile("(?m)^\\| (`.*`) \\| (.*) \\|").FindAllStringSubmatch(table, -1) {
		for name := range strings.SplitSeq(strings.ReplaceAll(row[1], "`", ""), ", ") {
			if !strings.Contains(name, "/") {
				name = "internal/" + name
			}
			layers[path.Clean(name)] = layer{depth, strings.HasSuffix(row[2], "Pure")}
		}
	}
	return layers
}

func TestImportsPointOneWay(t *testing.T) {
	layers := readLayers(t)
	// owner returns the listed package that holds one of ours.
	owner := func(name string) string {
		for name = strings.TrimPrefix(name, module); name != "."; name = path.Dir(name) {
			if _, listed := layers[name]; listed {
				return name
			}
		}
		return ""
	}
	impure := regexp.MustCompile(`^(os|net|log|syscall|crypto/rand|go.uber.org/zap|google.golang.org/grpc)($|/)`)

	listing, err := exec.Command("go", "list", "-deps", "-f", "{{.ImportPath}} {{join .Imports ` `}}", module+"cmd/...").Output()
	must(t, err)
	unseen := maps.Clone(layers)
	for line := range strings.Lines(string(listing)) {
		names := strings.Fields(line)
		if !strings.HasPrefix(names[0], module) {
			continue
		}
		from := owner(names[0])
		if from == "" {
			t.Errorf("%s is not in the table", names[0])
			continue
		}
		delete(unseen, from)
		for _, imported := range names[1:] {
			switch to := owner(imported); {
			case strings.HasPrefix(imported, module) && to != from && layers[to].depth <= layers[from].depth:
				t.Errorf("%s imports %s, which is not below it", names[0], imported)
			case strings.Contains(imported, "redis") && from != "internal/cache":
				t.Errorf("%s speaks Redis through %s", names[0], imported)
			case layers[from].pure && impure.MatchString(imported):
				t.Errorf("%s is to be pure, and imports %s", names[0], imported)
			}
		}
	}
	for name := range unseen {
		t.Errorf("the table lists %s, which no program uses", name)
	}
}

// Package config reads ladder and queue definitions from YAML.
package config

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"regexp"

	"google.golang.org/protobuf/encoding/protojson"
	"sigs.k8s.io/yaml"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Load reads a file and checks every definition in it, so that a mistake in one applies none.
func Load(path string) (*pb.Config, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	config, err := Parse(text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return config, nil
}

// secondDocument matches content on both sides of a separator. The YAML reader would drop the second part in silence.
var secondDocument = regexp.MustCompile(`(?ms)^[ \t]*[^#%\s-].*^---.*^[ \t]*[^#\s]`)

// Parse is Load for YAML that has been read.
func Parse(text []byte) (*pb.Config, error) {
	if secondDocument.Match(text) {
		return nil, errors.New("there is a second YAML document after ---; put all definitions in one")
	}
	var tree map[string]any
	if err := yaml.UnmarshalStrict(text, &tree); err != nil {
		return nil, err
	}
	config := new(pb.Config)
	if len(tree) == 0 {
		return config, nil
	}
	if err := fill(config, inSeconds(tree, config.ProtoReflect().Descriptor())); err != nil {
		return nil, blame("", tree, config.ProtoReflect().Descriptor())
	}
	return config, cmp.Or(
		checkAll("ladders", config.GetLadders(), ladder.Check, func(l *pb.Ladder) string { return ladder.Name(l.GetName()) }),
		checkAll("queues", config.GetQueues(), queue.Check, (*pb.Queue).GetName),
	)
}

func checkAll[D any](field string, definitions []D, check func(D) error, name func(D) string) error {
	seen := make(map[string]bool)
	for i, definition := range definitions {
		err := check(definition)
		if err == nil && seen[name(definition)] {
			err = fault.Invalid("name", "%q is defined twice", name(definition))
		}
		if err != nil {
			return fault.Within(err, "%s[%d]", field, i)
		}
		seen[name(definition)] = true
	}
	return nil
}

// Format returns definitions as the YAML that [Parse] reads.
func Format(config *pb.Config) ([]byte, error) {
	asJSON, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(config)
	if err != nil {
		return nil, err
	}
	return yaml.JSONToYAML(asJSON)
}

// Package config reads ladder and queue definitions from YAML.
package config

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/reflect/protoreflect"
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

// jsonPlace is protojson's prefix, which points into JSON that the user never saw.
var jsonPlace = regexp.MustCompile(`^proto:.(syntax error )?\(line \d+:\d+\): `)

// Parse is Load for YAML that has been read.
func Parse(text []byte) (*pb.Config, error) {
	var tree map[string]any
	if err := yaml.UnmarshalStrict(text, &tree); err != nil {
		return nil, err
	}
	config := new(pb.Config)
	if len(tree) == 0 {
		return config, nil
	}
	asJSON, err := json.Marshal(inSeconds(tree, config.ProtoReflect().Descriptor()))
	if err != nil {
		return nil, err
	}
	if err := protojson.Unmarshal(asJSON, config); err != nil {
		return nil, errors.New(jsonPlace.ReplaceAllString(err.Error(), ""))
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

// inSeconds rewrites durations such as "2m" as "120s", the only form that protojson reads.
// The value is a message of the given type, or a list of them.
func inSeconds(value any, message protoreflect.MessageDescriptor) any {
	switch value := value.(type) {
	case string:
		if d, err := time.ParseDuration(value); err == nil && message.FullName() == "google.protobuf.Duration" {
			return strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + "s"
		}
	case []any:
		for i, item := range value {
			value[i] = inSeconds(item, message)
		}
	case map[string]any:
		for name, item := range value {
			field := cmp.Or(message.Fields().ByTextName(name), message.Fields().ByJSONName(name))
			if field != nil && field.Message() != nil && !field.IsMap() {
				value[name] = inSeconds(item, field.Message())
			}
		}
	}
	return value
}

// Format returns definitions as the YAML that [Parse] reads.
func Format(config *pb.Config) ([]byte, error) {
	asJSON, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(config)
	if err != nil {
		return nil, err
	}
	return yaml.JSONToYAML(asJSON)
}

package config

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
)

const durationType = "google.protobuf.Duration"

// fill sets a message from the maps and lists that YAML decodes to.
func fill(message proto.Message, tree any) error {
	asJSON, err := json.Marshal(tree)
	if err != nil {
		return err
	}
	return protojson.Unmarshal(asJSON, message)
}

func fieldOf(message protoreflect.MessageDescriptor, name string) protoreflect.FieldDescriptor {
	return cmp.Or(message.Fields().ByTextName(name), message.Fields().ByJSONName(name))
}

// blame finds the value that fill failed on, as protojson only points into JSON that the user never saw.
func blame(path string, tree map[string]any, message protoreflect.MessageDescriptor) error {
	fails := func(name string, value any) bool {
		return fill(dynamicpb.NewMessage(message), map[string]any{name: value}) != nil
	}
	for _, name := range slices.Sorted(maps.Keys(tree)) {
		field, value, place := fieldOf(message, name), tree[name], path+name
		if field == nil {
			return fmt.Errorf("%s: unknown field %q; there are %s", place, name, fieldNames(message))
		}
		if !fails(name, value) {
			continue
		}
		items, isList := value.([]any)
		entries, isMap := value.(map[string]any)
		switch {
		case field.IsList() && isList:
			i := max(slices.IndexFunc(items, func(item any) bool { return fails(name, []any{item}) }), 0)
			return blameValue(fmt.Sprintf("%s[%d]", place, i), items[i], field)
		case field.IsMap() && isMap:
			keys := slices.Sorted(maps.Keys(entries))
			key := keys[max(slices.IndexFunc(keys, func(key string) bool { return fails(name, map[string]any{key: entries[key]}) }), 0)]
			return blameValue(place+"."+key, entries[key], field.MapValue())
		case field.IsList():
			return fmt.Errorf("%s: must be a list", place)
		case field.IsMap():
			return fmt.Errorf("%s: must be a mapping", place)
		}
		return blameValue(place, value, field)
	}
	return fmt.Errorf("%s: a field is given under both its spellings", cmp.Or(strings.TrimSuffix(path, "."), "the file"))
}

func blameValue(place string, value any, field protoreflect.FieldDescriptor) error {
	want := "a number"
	switch tree, isMap := value.(map[string]any); {
	case field.Message() != nil && field.Message().FullName() == durationType:
		want = "a duration such as 90s or 2m"
	case field.Message() != nil && isMap:
		return blame(place+".", tree, field.Message())
	case field.Message() != nil:
		want = "a mapping of " + fieldNames(field.Message())
	case field.Kind() == protoreflect.StringKind:
		want = "text, in quotes if it looks like something else"
	case field.Kind() == protoreflect.BoolKind:
		want = "true or false"
	case field.Kind() != protoreflect.DoubleKind:
		want = "a whole number"
	}
	return fmt.Errorf("%s: must be %s, not %#v", place, want, value)
}

func fieldNames(message protoreflect.MessageDescriptor) string {
	names := make([]string, message.Fields().Len())
	for i := range names {
		names[i] = message.Fields().Get(i).TextName()
	}
	return strings.Join(names, ", ")
}

// inSeconds rewrites durations such as "2m" as "120s", the only form that protojson reads.
// The value is a message of the given type, or a list of them.
func inSeconds(value any, message protoreflect.MessageDescriptor) any {
	switch value := value.(type) {
	case string:
		if d, err := time.ParseDuration(value); err == nil && message.FullName() == durationType {
			return strconv.FormatFloat(d.Seconds(), 'f', -1, 64) + "s"
		}
	case []any:
		for i, item := range value {
			value[i] = inSeconds(item, message)
		}
	case map[string]any:
		for name, item := range value {
			if field := fieldOf(message, name); field != nil && field.Message() != nil && !field.IsMap() {
				value[name] = inSeconds(item, field.Message())
			}
		}
	}
	return value
}

package main

import (
	"fmt"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
)

var markup = strings.NewReplacer("|", `\|`, "*", `\*`, "<", `\<`)

// prose returns a comment as one line of Markdown.
func prose[Text ~string](comment Text) string {
	return markup.Replace(strings.Join(strings.Fields(string(comment)), " "))
}

func code[Text ~string](text Text) string {
	if text == "" {
		return ""
	}
	return "`" + string(text) + "`"
}

// fieldType words a field's type as a .proto file does.
func fieldType(field protoreflect.FieldDescriptor) string {
	switch oneof := field.ContainingOneof(); {
	case field.IsMap():
		return fmt.Sprintf(`map\<%s, %s>`, elementType(field.MapKey()), elementType(field.MapValue()))
	case field.IsList():
		return "repeated " + elementType(field)
	case field.HasOptionalKeyword():
		return "optional " + elementType(field)
	case oneof != nil:
		return fmt.Sprintf("%s, in oneof %s", elementType(field), code(oneof.Name()))
	}
	return elementType(field)
}

func elementType(field protoreflect.FieldDescriptor) string {
	switch {
	case field.Message() != nil:
		return link(field.Message())
	case field.Enum() != nil:
		return link(field.Enum())
	}
	return field.Kind().String()
}

// link names a thing, and leads to its place on the page if it has one.
func link(to protoreflect.Descriptor) string {
	if to.ParentFile().Package() != apiPackage {
		return string(to.Name())
	}
	place := to
	if method := methodOf(to); method != nil {
		place = method
	}
	return fmt.Sprintf("[%s](#%s)", to.Name(), strings.ToLower(string(place.Name())))
}

// methodOf returns the method under which a request or a response is shown, and nil for anything else.
func methodOf(message protoreflect.Descriptor) protoreflect.MethodDescriptor {
	services := message.ParentFile().Services()
	for i := range services.Len() {
		methods := services.Get(i).Methods()
		for j := range methods.Len() {
			if method := methods.Get(j); method.Input() == message || method.Output() == message {
				return method
			}
		}
	}
	return nil
}

package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"google.golang.org/protobuf/compiler/protogen"
	"google.golang.org/protobuf/reflect/protoreflect"
)

const introduction = `<!-- Generated from proto/ by "buf generate". Do not edit. -->

# API reference

The package is ` + "`" + apiPackage + "`" + `. Each method is given with the least [role](access.md) that may call it, and with its route for [JSON over HTTP](http.md). [Errors](errors.md) has the ways in which a call fails, and [Clients](clients.md) shows how to generate stubs.`

// page writes the reference as Markdown.
type page struct {
	*protogen.GeneratedFile
	routes map[string]route
	roles  map[string]string
}

func (p page) write(files []*protogen.File) {
	var services []*protogen.Service
	var messages []*protogen.Message
	var enums []*protogen.Enum
	for _, file := range files {
		services = append(services, file.Services...)
		messages = append(messages, file.Messages...)
		enums = append(enums, file.Enums...)
	}
	// Backwards, which puts ratings and matchmaking first.
	slices.SortFunc(services, func(a, b *protogen.Service) int { return cmp.Compare(b.GoName, a.GoName) })
	slices.SortFunc(messages, func(a, b *protogen.Message) int { return cmp.Compare(a.Desc.Name(), b.Desc.Name()) })
	slices.SortFunc(enums, func(a, b *protogen.Enum) int { return cmp.Compare(a.Desc.Name(), b.Desc.Name()) })

	p.P(introduction)
	p.P()
	for _, service := range services {
		p.P("- ", link(service.Desc))
	}
	p.P("- [Messages](#messages) and [enums](#enums)")

	for _, service := range services {
		p.service(service)
	}
	p.block("## Messages")
	for _, message := range messages {
		if methodOf(message.Desc) == nil {
			p.heading("###", message.Desc, message.Comments)
			p.fields("Field", message)
		}
	}
	p.block("## Enums")
	for _, enum := range enums {
		p.heading("###", enum.Desc, enum.Comments)
		p.table("Value", "Meaning")
		for _, value := range enum.Values {
			p.row(code(value.Desc.Name()), prose(value.Comments.Leading))
		}
	}
}

func (p page) service(service *protogen.Service) {
	p.heading("##", service.Desc, service.Comments)
	p.table("Method", "Role", "Route", "Body")
	for _, method := range service.Methods {
		name := string(method.Desc.FullName())
		route := p.routes[name]
		body := code(route.body)
		if route.body == "*" {
			body = "The other fields"
		}
		p.row(link(method.Desc), cmp.Or(code(p.roles[name]), "None may"), cmp.Or(code(route.line), "gRPC only"), body)
	}
	for _, method := range service.Methods {
		p.heading("###", method.Desc, method.Comments)
		p.fields(side("Request", method.Desc.IsStreamingClient()), method.Input)
		p.fields(side("Response", method.Desc.IsStreamingServer()), method.Output)
	}
}

func side(name string, streamed bool) string {
	if streamed {
		return name + " (stream)"
	}
	return name
}

func (p page) fields(title string, message *protogen.Message) {
	if len(message.Fields) == 0 {
		p.block(title + ": no fields.")
		return
	}
	p.table(title, "Type", "Meaning")
	for _, field := range message.Fields {
		p.row(code(field.Desc.Name()), fieldType(field.Desc), prose(field.Comments.Leading))
	}
}

func (p page) heading(level string, of protoreflect.Descriptor, comments protogen.CommentSet) {
	p.block(fmt.Sprint(level, " ", of.Name()))
	for paragraph := range strings.SplitSeq(string(comments.Leading), "\n\n") {
		if text := prose(paragraph); text != "" {
			p.block(text)
		}
	}
}

func (p page) block(text string) {
	p.P()
	p.P(text)
}

func (p page) table(header ...string) {
	p.P()
	p.row(header...)
	p.P(strings.Repeat("|---", len(header)), "|")
}

func (p page) row(cells ...string) { p.P("| ", strings.Join(cells, " | "), " |") }

// Command protoc-gen-reference writes the API reference, api.md, from the comments in the .proto files.
package main

import (
	"flag"
	"slices"

	"google.golang.org/protobuf/compiler/protogen"
	"google.golang.org/protobuf/types/pluginpb"
)

const apiPackage = "skillserver.v1"

func main() {
	var options flag.FlagSet
	routesPath := options.String("routes", "", "the gateway's YAML file of routes")
	rolesPath := options.String("roles", "", "the Go file with the table of roles")

	protogen.Options{ParamFunc: options.Set}.Run(func(plugin *protogen.Plugin) error {
		plugin.SupportedFeatures = uint64(pluginpb.CodeGeneratorResponse_FEATURE_PROTO3_OPTIONAL)
		routes, err := readRoutes(*routesPath)
		if err != nil {
			return err
		}
		roles, err := readRoles(*rolesPath)
		if err != nil {
			return err
		}
		files := slices.DeleteFunc(slices.Clone(plugin.Files), func(file *protogen.File) bool { return file.Desc.Package() != apiPackage })
		page{plugin.NewGeneratedFile("api.md", ""), routes, roles}.write(files)
		return nil
	})
}

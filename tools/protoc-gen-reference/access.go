package main

import (
	"fmt"
	"os"
	"regexp"
	"strings"

	"go.yaml.in/yaml/v4"
)

// route is how a method is reached over HTTP.
type route struct {
	line string // such as "GET /v1/ladders"
	body string // the request's field that is the body, "*" for all, or ""
}

// readRoutes returns the routes by their methods' full names.
func readRoutes(path string) (map[string]route, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var service struct {
		HTTP struct{ Rules []map[string]string }
	}
	if err := yaml.Unmarshal(text, &service); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	routes := make(map[string]route)
	for _, rule := range service.HTTP.Rules {
		for _, verb := range []string{"get", "put", "post", "patch", "delete"} {
			if pattern, ok := rule[verb]; ok {
				routes[rule["selector"]] = route{strings.ToUpper(verb) + " " + pattern, rule["body"]}
			}
		}
	}
	return routes, nil
}

var roleEntry = regexp.MustCompile(`pb\.(\w+)_(\w+)_FullMethodName:\s*(\w+),`)

// readRoles returns the least role of each method, by its full name. It reads the table as
// text, since a table that names a new method cannot compile until that has been generated.
func readRoles(path string) (map[string]string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	roles := make(map[string]string)
	for _, entry := range roleEntry.FindAllStringSubmatch(string(text), -1) {
		roles[apiPackage+"."+entry[1]+"."+entry[2]] = strings.ToLower(entry[3])
	}
	if len(roles) == 0 {
		return nil, fmt.Errorf("%s has no table of roles", path)
	}
	return roles, nil
}

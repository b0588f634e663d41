package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/skill"
)

type modelsCmd struct {
	Name string `arg:"" optional:"" suggest:"${models}" help:"The one model to show."`
}

func (c *modelsCmd) Run(out *cli.Output) error {
	specs := skill.Specs()
	if c.Name != "" {
		spec, err := skill.Lookup(c.Name)
		if err != nil {
			return err
		}
		specs = []skill.Spec{spec}
	}
	listing := struct {
		Default string       `json:"default"`
		Models  []skill.Spec `json:"models"`
	}{skill.DefaultModel, specs}
	return out.Print(listing, func(w io.Writer) {
		for i, spec := range specs {
			if i > 0 {
				fmt.Fprintln(w)
			}
			printModel(w, spec)
		}
	})
}

func printModel(w io.Writer, spec skill.Spec) {
	title := spec.Name
	if spec.Name == skill.DefaultModel {
		title += " (default)"
	}
	fmt.Fprintf(w, "%s\n%s\n\n", title, spec.Summary)
	rows := make([][]string, len(spec.Params))
	for i, param := range spec.Params {
		rows[i] = []string{"  " + param.Name, fmt.Sprintf("%.6g", param.Default), param.Range(), param.Help}
	}
	cli.Table(w, []string{"  PARAMETER", "DEFAULT", "RANGE", "MEANING"}, rows)
}

// modelNames lists the models for completion.
func modelNames() string {
	var names []string
	for _, spec := range skill.Specs() {
		names = append(names, spec.Name)
	}
	return strings.Join(names, ",")
}

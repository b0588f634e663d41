package rig

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Source returns the absolute path of a file in the checkout.
func Source(path string) string { return filepath.Join(sourceDir, path) }

// Build builds a program that is not under cmd, such as "./examples/go/gameserver", and returns its path.
func Build(tb testing.TB, program string) string {
	tb.Helper()
	dir := tb.TempDir()
	if err := build(dir, program); err != nil {
		tb.Fatal(err)
	}
	return filepath.Join(dir, filepath.Base(program))
}

// Path returns the variable that puts the built programs first on a command's PATH.
func Path() string { return "PATH=" + programDir + string(filepath.ListSeparator) + os.Getenv("PATH") }

// Tool returns the path of an installed program, without which the test is [Lacking].
func Tool(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Lacking(tb, name+" is not on PATH")
	}
	return path
}

// Lacking skips a test for want of something, or fails it if the variable CI is set.
func Lacking(tb testing.TB, why string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatalf("%s, and CI may not skip the tests that need it", why)
	}
	tb.Skipf("%s: skipping a test that needs it", why)
}

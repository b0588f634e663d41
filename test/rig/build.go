package rig

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

// The module's top folder and the folder of built programs, both set by Main.
var sourceDir, programDir string

// Main builds every program under cmd, runs the tests and exits. Call it from TestMain.
func Main(m *testing.M) {
	code, err := buildAndRun(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(code)
}

func buildAndRun(m *testing.M) (code int, err error) {
	goMod, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return 1, fmt.Errorf("find the module: %w", err)
	}
	sourceDir = filepath.Dir(strings.TrimSpace(string(goMod)))
	if programDir, err = os.MkdirTemp("", "skillserver-programs-"); err != nil {
		return 1, err
	}
	defer func() { _ = os.RemoveAll(programDir) }()

	if err := build(programDir, "./cmd/..."); err != nil {
		return 1, err
	}
	return m.Run(), nil
}

// build runs go build with the given arguments, and puts the programs in dir.
func build(dir string, args ...string) error {
	cmd := exec.Command("go", append([]string{"build", "-buildvcs=false", fmt.Sprintf("-race=%t", RaceDetector()), "-o", dir}, args...)...)
	cmd.Dir = sourceDir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("build the programs: %w\n%s", err, output)
	}
	return nil
}

// RaceDetector reports whether the tests, and so the programs, are built with -race.
func RaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// noteSources lists the programs' source folders. The go command reuses a test's result
// until something that it imported or read changes, and knows nothing of Main's build.
var noteSources = sync.OnceValue(func() error {
	return filepath.WalkDir(sourceDir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && path != sourceDir && entry.IsDir() && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return err
	})
})

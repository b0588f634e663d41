package test

import (
	"archive/zip"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/test/rig"
)

var install = flag.Bool("install", false, "install what is committed, from a clone and from release archives")

func TestInstallFromAClone(t *testing.T) {
	checkout, bin := clone(t), t.TempDir()
	commit := runIn(t, checkout, "git", "rev-parse", "--short=12", "HEAD")
	t.Setenv("GOBIN", bin)
	t.Setenv("GOFLAGS", "-buildvcs=true")

	runIn(t, checkout, "go", "install", "./cmd/...")

	// The go command names a build after its tag if it has one, and otherwise after its commit.
	names := append(strings.Fields(runIn(t, checkout, "git", "tag", "--points-at", "HEAD")), commit)
	must(t, os.RemoveAll(checkout))
	checkInstalled(t, bin, func(version string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return strings.HasSuffix(version, name) })
	})
}

func TestInstallFromAnArchive(t *testing.T) {
	const version = "v9.8.7"
	dist, home := release(t, version, runtime.GOOS+"/"+runtime.GOARCH), t.TempDir()
	name := fmt.Sprintf("skillserver_%s_%s_%s", version, runtime.GOOS, runtime.GOARCH)

	runIn(t, home, "tar", "-xzf", filepath.Join(dist, name+".tar.gz"))

	checkContents(t, os.DirFS(home), name, "")
	checkInstalled(t, filepath.Join(home, name), func(got string) bool { return got == version })
}

func TestTheWindowsArchive(t *testing.T) {
	const name = "skillserver_v9.8.7_windows_amd64"
	archive, err := zip.OpenReader(filepath.Join(release(t, "v9.8.7", "windows/amd64"), name+".zip"))
	must(t, err)
	defer archive.Close()
	checkContents(t, archive, name, ".exe")
}

// clone returns a new checkout of what is committed.
func clone(t *testing.T) string {
	t.Helper()
	if !*install {
		t.Skip("it compiles everything again, which takes minutes: pass -install")
	}
	checkout := t.TempDir()
	runIn(t, checkout, "git", "clone", "--quiet", "file://"+rig.Source("."), ".")
	return checkout
}

// release returns a folder with one platform's archive, whose checksum it has checked.
func release(t *testing.T, version, platform string) (dist string) {
	t.Helper()
	checkout, dist := clone(t), t.TempDir()
	archivePath, checksumsPath, _ := strings.Cut(runIn(t, checkout, "scripts/release", "-v", version, "-o", dist, platform), "\n")
	must(t, os.RemoveAll(checkout))

	archive, err := os.ReadFile(archivePath)
	must(t, err)
	checksums, err := os.ReadFile(checksumsPath)
	must(t, err)
	if want := fmt.Sprintf("%x  %s\n", sha256.Sum256(archive), filepath.Base(archivePath)); string(checksums) != want {
		t.Errorf("the checksums are %q, want %q", checksums, want)
	}
	return dist
}

func checkContents(t *testing.T, archive fs.FS, folder, exe string) {
	t.Helper()
	for _, file := range []string{
		"skillserver" + exe, "loadgen" + exe, "README.md", "docs/api.md", "proto/skillserver/v1/rating_service.proto",
		"licenses/uplot.txt", "licenses/google.golang.org_grpc.txt",
	} {
		if _, err := fs.Stat(archive, folder+"/"+file); err != nil {
			t.Error(err)
		}
	}
}

// checkInstalled asks both programs in a folder for their version, and runs the demo.
func checkInstalled(t *testing.T, bin string, isRight func(version string) bool) {
	t.Helper()
	for _, program := range []string{"skillserver", "loadgen"} {
		var about struct{ Version string }
		rig.Command{Program: filepath.Join(bin, program), Args: []string{"--version"}}.RunJSON(t, &about)
		if !isRight(about.Version) {
			t.Errorf("%s has the wrong version, %q", program, about.Version)
		}
	}
	var report struct{ Leaderboard []any }
	rig.Command{Program: filepath.Join(bin, "skillserver"), Args: []string{"demo"}}.RunJSON(t, &report)
	if len(report.Leaderboard) == 0 {
		t.Error("the demo rated nobody")
	}
}

// runIn returns the output of a command that may take longer than the rig would wait.
func runIn(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir, command.Stderr = dir, &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, &complaints)
	}
	return strings.TrimSpace(string(output))
}

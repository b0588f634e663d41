package cli

import (
	"cmp"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"

	"github.com/alecthomas/kong"
)

// release is set by the linker, in scripts/release.
var release string

// version is the release or, failing that, what the go command made of the module or the checkout.
func version() string {
	var built string
	if info, ok := debug.ReadBuildInfo(); ok {
		built = info.Main.Version
	}
	return cmp.Or(release, built, "(devel)")
}

// versionFlag is kong.VersionFlag that heeds --json.
type versionFlag bool

// BeforeApply is called by kong, before it can miss a command or an argument.
func (versionFlag) BeforeApply(app *kong.Kong, out *Output) error {
	platform := runtime.GOOS + "/" + runtime.GOARCH
	err := out.Print(map[string]string{"version": version(), "go": runtime.Version(), "platform": platform}, func(w io.Writer) {
		fmt.Fprintln(w, app.Model.Name, version(), runtime.Version(), platform)
	})
	if err == nil {
		app.Exit(0)
	}
	return err
}

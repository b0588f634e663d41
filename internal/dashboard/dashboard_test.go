package dashboard

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"strings"
	"testing"
)

func get(t *testing.T, target, etag string) *httptest.ResponseRecorder {
	request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, nil)
	request.Header.Set("If-None-Match", etag)
	response := httptest.NewRecorder()
	Handler().ServeHTTP(response, request)
	return response
}

func TestThePageHasAStrictPolicy(t *testing.T) {
	policy := get(t, "/", "").Header().Get("Content-Security-Policy")
	for _, want := range []string{"default-src 'none'", "frame-ancestors 'none'", "require-trusted-types-for 'script'"} {
		if !strings.Contains(policy, want) {
			t.Errorf("no %s in %q", want, policy)
		}
	}
	if loose := regexp.MustCompile(`unsafe|[*:]`).FindString(policy); loose != "" {
		t.Errorf("%q in %q", loose, policy)
	}
}

// This catches a file that is missing from the binary without the need for a browser.
func TestWhatAFileRefersToIsServed(t *testing.T) {
	references := regexp.MustCompile(`(?m)(?:^import .* from |<script .*src=|<link .*href=)"([^"]+)"`)
	wantTypes := map[string]string{".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
	checked := 0
	err := fs.WalkDir(static, "static", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name = strings.TrimPrefix(name, "static")
		for _, match := range references.FindAllStringSubmatch(get(t, name, "").Body.String(), -1) {
			target := path.Join(path.Dir(name), match[1])
			response := get(t, target, "")
			if got := response.Header().Get("Content-Type"); response.Code != http.StatusOK || !strings.HasPrefix(got, wantTypes[path.Ext(target)]) {
				t.Errorf("%s refers to %s, which is %d %s", name, target, response.Code, got)
			}
			checked++
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Errorf("checked %d references: %v", checked, err)
	}
}

func TestFilesAreRevalidated(t *testing.T) {
	first := get(t, Assets+"main.js", "").Header()
	if got := first.Get("Cache-Control"); got != "no-cache" {
		t.Errorf("Cache-Control is %q", got)
	}
	if got := get(t, Assets+"main.js", first.Get("ETag")).Code; got != http.StatusNotModified {
		t.Errorf("the same file gave %d", got)
	}
	if got := get(t, Assets+"api.js", first.Get("ETag")).Code; got != http.StatusOK {
		t.Errorf("another file gave %d", got)
	}
}

func TestNothingElseIsServed(t *testing.T) {
	for _, target := range []string{"/assets/", "/assets/views", "/assets/missing.js", "/assets/../index.html", "/assets/third_party/uplot/uPlot.esm.d.ts"} {
		if got := get(t, target, "").Code; got != http.StatusNotFound {
			t.Errorf("%s gave %d", target, got)
		}
	}
}

package access

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"
	"google.golang.org/grpc"

	"github.com/skillserver/skillserver/internal/fault"
)

func showing(key string) []string { return []string{"Bearer " + key} }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func want(t *testing.T, what string, got, kind error) {
	t.Helper()
	if !errors.Is(got, kind) {
		t.Errorf("%s: got %v, want %v", what, got, kind)
	}
}

func TestABadKeyFileIsRefusedWithoutQuotingIt(t *testing.T) {
	for text, mention := range map[string]string{
		"":                            "no keys",
		"# admin s3cret":              "no keys",
		"s3cret":                      "line 1",
		"s3cret admin":                "line 1",
		"public s3cret":               "line 1",
		"admin s3cret s3cret":         "line 1",
		"\nadmin s3creté":             "line 2",
		"admin s3cret\nreader s3cret": "line 2",
	} {
		err := NewGate(Limits{}).SetKeys([]byte(text))
		if err == nil || !strings.Contains(err.Error(), mention) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%q: got %v, want an error with %q and no key", text, err, mention)
		}
	}
}

func TestAuthorize(t *testing.T) {
	g := NewGate(Limits{})
	must(t, g.SetKeys([]byte("\uFEFF# from Notepad\r\nreader r\r\n\r\ngame\tg\r\n")))
	for _, test := range []struct {
		header []string
		need   Role
		want   error
	}{
		{nil, Public, nil},
		{nil, Reader, fault.KeyMissing},
		{[]string{"g"}, Reader, fault.KeyMissing},
		{[]string{"Basic g"}, Reader, fault.KeyMissing},
		{[]string{"Bearer r", "Bearer g"}, Reader, fault.KeyMissing},
		{showing(""), Reader, fault.KeyUnknown},
		{showing("G"), Reader, fault.KeyUnknown},
		{showing("r"), Game, fault.RoleTooLow},
		{showing("g"), Admin, fault.RoleTooLow},
		{showing("g"), Reader, nil},
		{[]string{"bearer g"}, Game, nil},
	} {
		want(t, fmt.Sprint(test.header, " as ", test.need), g.Authorize(test.header, test.need), test.want)
	}
}

func TestAnUnlistedMethodIsDenied(t *testing.T) {
	g := NewGate(Limits{})
	_, err := g.Unary(t.Context(), nil, &grpc.UnaryServerInfo{FullMethod: "/new.Service/Method"}, nil)
	want(t, "unary", err, fault.MethodUnlisted)
	want(t, "stream", g.Stream(nil, nil, &grpc.StreamServerInfo{FullMethod: "/new.Service/Method"}, nil), fault.MethodUnlisted)
}

func TestEachKeyHasItsOwnCallsAcrossReloads(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, keys := NewGate(Limits{CallsPerSecond: 2}), []byte("game a\ngame b")
		call := func(key string, need Role) error {
			_, err := g.admit(showing(key), need)
			return err
		}
		must(t, g.SetKeys(keys))
		must(t, errors.Join(call("a", Game), call("a", Game), g.SetKeys(keys)))
		want(t, "a third call", call("a", Game), fault.TooManyCalls)
		want(t, "another key", call("b", Game), nil)
		for range 3 {
			want(t, "a health check", call("a", Public), nil)
		}
		time.Sleep(time.Second)
		want(t, "a second later", call("a", Game), nil)
	})
}

func TestAReloadEndsOnlyTheStreamsThatItForbids(t *testing.T) {
	g := NewGate(Limits{})
	must(t, g.SetKeys([]byte("game kept\ngame gone\ngame demoted\ngame promoted")))
	open := func(key string, need Role) context.Context {
		ctx, revoke := context.WithCancelCause(t.Context())
		_, err := g.open(showing(key), need, revoke)
		must(t, err)
		return ctx
	}
	causes := map[context.Context]error{
		open("kept", Game):      nil,
		open("promoted", Game):  nil,
		open("demoted", Reader): nil,
		open("gone", Public):    nil,
		open("demoted", Game):   fault.RoleTooLow,
		open("gone", Reader):    fault.KeyUnknown,
	}
	must(t, g.SetKeys([]byte("game kept\nreader demoted\nadmin promoted")))
	for stream, cause := range causes {
		want(t, "the stream's end", context.Cause(stream), cause)
	}
}

func TestKeysFollowTheirFileWhileItIsGood(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g, path := NewGate(Limits{}), filepath.Join(t.TempDir(), "keys")
		write := func(text string) {
			must(t, os.WriteFile(path, []byte(text), 0o600))
			time.Sleep(time.Second)
			synctest.Wait()
		}
		write("admin first")
		source := g.Source(path)
		must(t, source.Load())
		core, logs := observer.New(zap.ErrorLevel)
		go source.Watch(t.Context(), zap.New(core))

		write("")
		write("other admin")
		want(t, "after bad files", g.Authorize(showing("first"), Admin), nil)
		if logs.Len() != 2 {
			t.Errorf("two bad files were logged %d times", logs.Len())
		}
		write("admin other")
		want(t, "the old key", g.Authorize(showing("first"), Admin), fault.KeyUnknown)
		want(t, "the new key", g.Authorize(showing("other"), Admin), nil)
	})
}

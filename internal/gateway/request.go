package gateway

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"github.com/grpc-ecosystem/grpc-gateway/v2/utilities"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/fault"
)

// Prepare reads a body of up to maxBytes into memory, and refuses what the routes would
// misreport or drop in silence.
func Prepare(w http.ResponseWriter, r *http.Request, maxBytes int) error {
	query, err := url.QueryUnescape(r.URL.RawQuery)
	if err != nil || !utf8.ValidString(r.URL.Path) || !utf8.ValidString(query) {
		return fault.Invalid("URL", "is not percent-encoded UTF-8")
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, int64(maxBytes)))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return fault.BodyTooLarge.Errorf("the body is over the limit of %d bytes (--max-message-bytes)", maxBytes)
	}
	if err == nil && len(body) > 0 {
		err = json.Unmarshal(body, new(json.RawMessage)) // a route would stop after the first value
	}
	if err != nil {
		return fault.Invalid("body", "%v", err)
	}
	r.Body = io.NopCloser(bytes.NewReader(body))
	r.Header.Set("Content-Type", "application/json") // curl -d calls it a form
	return nil
}

// strictQuery refuses a misspelt parameter, which the library's parser skips.
type strictQuery struct{}

func (strictQuery) Parse(request proto.Message, query url.Values, taken *utilities.DoubleArray) error {
	fields := request.ProtoReflect().Descriptor().Fields()
	for name := range query {
		field, _, _ := strings.Cut(name, ".")
		field, _, _ = strings.Cut(field, "[")
		if fields.ByTextName(field) == nil && fields.ByJSONName(field) == nil {
			return fmt.Errorf("unknown query parameter %q", name)
		}
	}
	return new(runtime.DefaultQueryParser).Parse(request, query, taken)
}

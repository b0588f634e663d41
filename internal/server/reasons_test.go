package server_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server"
)

// Each method is sent an empty request, and then one for each of several texts in all its strings.
func TestEveryMethodRefusesWithAReason(t *testing.T) {
	f := withConfig(t, server.Config{})
	conn, err := grpc.NewClient(f.server.Addr(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	f.ok(err)
	defer conn.Close()

	refusals := 0
	for _, method := range methodsOfOneRequest() {
		name := fmt.Sprintf("/%s/%s", method.Parent().FullName(), method.Name())
		for _, text := range []string{"", "default", "missing", strings.Repeat("long", 2000)} {
			err := conn.Invoke(f.ctx, name, filled(method.Input(), text, 2), dynamicpb.NewMessage(method.Output()))
			if err == nil {
				continue
			}
			refusals++
			if reason := client.Reason(err); reason == "" || reason == client.ReasonInternal {
				t.Errorf("%s with %.10q: reason %q for %v", name, text, reason, err)
			}
		}
	}
	if refusals == 0 {
		t.Error("nothing was refused")
	}
}

func methodsOfOneRequest() (methods []protoreflect.MethodDescriptor) {
	protoregistry.GlobalFiles.RangeFilesByPackage("skillserver.v1", func(file protoreflect.FileDescriptor) bool {
		for i := range file.Services().Len() {
			all := file.Services().Get(i).Methods()
			for j := range all.Len() {
				if !all.Get(j).IsStreamingClient() {
					methods = append(methods, all.Get(j))
				}
			}
		}
		return true
	})
	return methods
}

// filled returns a message with text in its strings, and in those of its messages down to a depth.
func filled(kind protoreflect.MessageDescriptor, text string, depth int) *dynamicpb.Message {
	message := dynamicpb.NewMessage(kind)
	for i := 0; i < kind.Fields().Len() && text != "" && depth > 0; i++ {
		switch field := kind.Fields().Get(i); {
		case field.Cardinality() == protoreflect.Repeated:
		case field.Kind() == protoreflect.StringKind:
			message.Set(field, protoreflect.ValueOfString(text))
		case field.Kind() == protoreflect.MessageKind:
			message.Set(field, protoreflect.ValueOfMessage(filled(field.Message(), text, depth-1)))
		}
	}
	return message
}

func TestTheGatewaysOwnErrorsHaveReasons(t *testing.T) {
	f := withConfig(t, server.Config{})
	reason := func(name string) string { return `"` + name + `"` }
	invalid, noRoute := reason(client.ReasonInvalidArgument), reason(client.ReasonRouteNotFound)
	f.answers(f.send("POST /v1/ladders/default/results", `{"rnak": 1}`), http.StatusBadRequest, invalid)
	f.answers(f.send("POST /v1/queues/1v1/claims", `{"regions": 1}`), http.StatusBadRequest, invalid)
	f.answers(f.send("GET /v1/ladders/default/leaderboard?page_size=many", ""), http.StatusBadRequest, invalid)
	f.answers(f.send("GET /v1/ladders", "", "Grpc-Timeout: soon"), http.StatusBadRequest, invalid)
	f.answers(f.send("GET /v1/nothing", ""), http.StatusNotFound, noRoute)
	f.answers(f.send("DELETE /v1/ladders", ""), http.StatusMethodNotAllowed, noRoute)
	f.answers(f.send("POST /v1/queues/1v1/claims", `{}`, "Grpc-Timeout: 1m"), http.StatusGatewayTimeout, reason(client.ReasonDeadlineExceeded))
}

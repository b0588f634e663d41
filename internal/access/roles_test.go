package access

import (
	"maps"
	"testing"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// The services linked into this test are the API's, health and reflection.
func TestTheRoleTableMatchesTheServices(t *testing.T) {
	stale := maps.Clone(roles)
	for file := range protoregistry.GlobalFiles.RangeFiles {
		for i := range file.Services().Len() {
			checkService(t, file.Services().Get(i), stale)
		}
	}
	for method := range stale {
		t.Errorf("%s has a role, but is in no service", method)
	}
}

func checkService(t *testing.T, service protoreflect.ServiceDescriptor, stale map[string]Role) {
	for i := range service.Methods().Len() {
		method := "/" + string(service.FullName()) + "/" + string(service.Methods().Get(i).Name())
		delete(stale, method)
		if role, err := roleFor(method); err != nil {
			t.Error(err)
		} else if (role == Public) != (service.Name() == "Health") {
			t.Errorf("%s is for %s, but health and only health is public", method, role)
		}
	}
}

package access

import (
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/skillserver/skillserver/internal/fault"
)

// digest stands for a key, so that none is kept and all compare at one length.
type digest [sha256.Size]byte

func digestOf(key string) digest { return sha256.Sum256([]byte(key)) }

type key struct {
	digest digest
	role   Role
	usage  *usage
}

type keyring []key

// parseKeys reads lines of "ROLE KEY". Its errors quote nothing, since any word may be a key.
func parseKeys(text string) (keyring, error) {
	var ring keyring
	for i, line := range strings.Split(strings.TrimPrefix(text, "\uFEFF"), "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || strings.HasPrefix(words[0], "#") {
			continue
		}
		role := Role(slices.Index(roleNames, words[0]))
		if len(words) != 2 || role < Reader {
			return nil, fmt.Errorf("line %d: want a role (%s), a space and a key", i+1, strings.Join(roleNames[Reader:], ", "))
		}
		if strings.ContainsFunc(words[1], func(r rune) bool { return r < '!' || r > '~' }) {
			return nil, fmt.Errorf("line %d: a key must be printable ASCII", i+1)
		}
		next := key{digest: digestOf(words[1]), role: role}
		if ring.find(next.digest) != nil {
			return nil, fmt.Errorf("line %d: this key is on an earlier line too", i+1)
		}
		ring = append(ring, next)
	}
	if len(ring) == 0 {
		return nil, errors.New("it has no keys")
	}
	return ring, nil
}

// find returns nil for an unknown key. It takes the same time wherever the key is.
func (ring keyring) find(wanted digest) *key {
	at := -1
	for i := range ring {
		at = subtle.ConstantTimeSelect(subtle.ConstantTimeCompare(ring[i].digest[:], wanted[:]), i, at)
	}
	if at < 0 {
		return nil
	}
	return &ring[at]
}

// authorize returns the key if it is known and has at least the role needed.
func (ring keyring) authorize(shown digest, need Role) (*key, error) {
	k := ring.find(shown)
	switch {
	case k == nil:
		return nil, fault.KeyUnknown.Errorf("the API key is wrong or has been revoked")
	case k.role < need:
		return nil, fault.RoleTooLow.Errorf("this needs the role %s, and the API key has %s", need, k.role)
	}
	return k, nil
}

// bearer takes the key from the values of an authorization header.
func bearer(authorization []string) (digest, error) {
	if len(authorization) == 1 {
		if scheme, key, ok := strings.Cut(authorization[0], " "); ok && strings.EqualFold(scheme, "Bearer") {
			return digestOf(strings.TrimSpace(key)), nil
		}
	}
	return digest{}, fault.KeyMissing.Errorf(`an API key is required: send one "authorization: Bearer KEY", or give a command --api-key`)
}

package server

import (
	"context"
	"fmt"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/access"
)

// secure loads the keys and certificates, before any port is taken.
func (s *Server) secure(ctx context.Context, config Config) error {
	if err := s.checkExposure(ctx, "--listen", config.Listen, config); err != nil {
		return err
	}
	if config.HTTPListen != "" {
		if err := s.checkExposure(ctx, "--http-listen", config.HTTPListen, config); err != nil {
			return err
		}
	}
	s.gate = access.NewGate(config.Limits)
	if config.APIKeys != "" {
		s.sources = append(s.sources, s.gate.Source(config.APIKeys))
	}
	if config.TLS != (access.TLSFiles{}) {
		certificates := new(access.Certificates)
		source, err := certificates.Source(config.TLS)
		if err != nil {
			return err
		}
		s.tls, s.sources = certificates.Config(), append(s.sources, source)
	}
	for _, source := range s.sources {
		if err := source.Load(); err != nil {
			return err
		}
	}
	return nil
}

// checkExposure refuses to put a server with no keys on the network by accident.
func (s *Server) checkExposure(ctx context.Context, flag, address string, config Config) error {
	exposed, err := access.Exposed(ctx, address)
	switch {
	case err != nil:
		return fmt.Errorf("%s: %w", flag, err)
	case !exposed:
	case config.APIKeys == "" && !config.Insecure:
		return fmt.Errorf("%s %s is beyond loopback, where anyone could change ratings: give --api-keys, or --insecure to allow that", flag, address)
	case config.APIKeys == "":
		s.log.Warn("there are no API keys: whoever reaches this address is an admin", zap.String("address", address))
	case config.TLS.Cert == "":
		s.log.Warn("there is no TLS: API keys reach this address in plain text", zap.String("address", address))
	}
	return nil
}

// Reload reads the keys and certificates again now. What fails to load stays as it was, and the log says why.
func (s *Server) Reload() {
	for _, source := range s.sources {
		source.Reload(s.log)
	}
}

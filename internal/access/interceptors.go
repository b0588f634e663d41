package access

import (
	"cmp"
	"context"
	"errors"

	"google.golang.org/grpc"
	"google.golang.org/grpc/metadata"

	"github.com/skillserver/skillserver/internal/fault"
)

// Unary is the gate as a [grpc.UnaryServerInterceptor]. It refuses with a [fault.Kind].
func (g *Gate) Unary(ctx context.Context, request any, info *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
	need, err := roleFor(info.FullMethod)
	if err != nil {
		return nil, err
	}
	if _, err := g.admit(authorization(ctx), need); err != nil {
		return nil, err
	}
	return handle(ctx, request)
}

// Stream is the gate as a [grpc.StreamServerInterceptor]. The handler's context ends if its key is revoked.
func (g *Gate) Stream(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
	need, err := roleFor(info.FullMethod)
	if err != nil {
		return err
	}
	ctx, revoke := context.WithCancelCause(stream.Context())
	defer revoke(nil)
	p, err := g.open(authorization(ctx), need, revoke)
	if err != nil {
		return err
	}
	defer g.close(p)

	guarded := &revocableStream{stream, ctx}
	err = handle(service, guarded)
	return cmp.Or(guarded.revoked(), err)
}

func authorization(ctx context.Context) []string {
	return metadata.ValueFromIncomingContext(ctx, "authorization")
}

// revocableStream carries no message in either direction once its key is revoked.
type revocableStream struct {
	grpc.ServerStream
	ctx context.Context
}

func (s *revocableStream) Context() context.Context { return s.ctx }

func (s *revocableStream) SendMsg(message any) error {
	if err := s.revoked(); err != nil {
		return err
	}
	return s.ServerStream.SendMsg(message)
}

func (s *revocableStream) RecvMsg(message any) error {
	err := s.ServerStream.RecvMsg(message)
	return cmp.Or(s.revoked(), err)
}

// revoked returns the gate's reason for ending the context, and nil for any other cause.
func (s *revocableStream) revoked() error {
	if s.ctx.Err() == nil {
		return nil
	}
	if cause := context.Cause(s.ctx); errors.Is(cause, fault.KeyUnknown) || errors.Is(cause, fault.RoleTooLow) {
		return cause
	}
	return nil
}

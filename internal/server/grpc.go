package server

import (
	"context"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// pingAfter keeps a quiet connection inside the 60 idle seconds that load balancers commonly allow.
	pingAfter = 30 * time.Second
	// pingTimeout is how long a client may take to answer before its streams are ended.
	pingTimeout = 20 * time.Second
	// leastPingGap is below the 10 seconds that gRPC clients can be set to, so that none is thrown out.
	leastPingGap = 5 * time.Second
	// greetingTimeout bounds a handshake, and the headers of an HTTP request.
	greetingTimeout = 10 * time.Second
	maxHeaderBytes  = 1 << 20
)

// newGRPC returns a server of every service, behind the gate. Its streams end with life.
func (s *Server) newGRPC(life context.Context, options ...grpc.ServerOption) *grpc.Server {
	server := grpc.NewServer(slices.Concat(options, s.observer.ServerOptions(), []grpc.ServerOption{
		grpc.ChainUnaryInterceptor(s.unaryErrors, s.gate.Unary),
		grpc.ChainStreamInterceptor(s.streamErrors, s.gate.Stream),
		grpc.MaxRecvMsgSize(s.gate.Limits().MessageBytes),
	})...)
	pb.RegisterRatingServiceServer(server, &ratings{ladders: s.ladders, classify: s.classify, life: life})
	pb.RegisterMatchmakingServiceServer(server, &matchmaking{queues: s.queues})
	pb.RegisterAdminServiceServer(server, &admin{ladders: s.ladders, queues: s.queues})
	pb.RegisterEngagementServiceServer(server, &engagement{classifiers: s.classifiers})
	grpc_health_v1.RegisterHealthServer(server, mortalHealth{s.health, life})
	reflection.Register(server)
	return server
}

// networkOptions are for the gRPC port. A connection has no greatest age, since a stream may last for days.
func (s *Server) networkOptions() []grpc.ServerOption {
	options := []grpc.ServerOption{
		grpc.KeepaliveParams(keepalive.ServerParameters{Time: pingAfter, Timeout: pingTimeout}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: leastPingGap, PermitWithoutStream: true}),
		grpc.ConnectionTimeout(greetingTimeout),
		grpc.MaxHeaderListSize(maxHeaderBytes),
	}
	if s.tls != nil {
		options = append(options, grpc.Creds(credentials.NewTLS(s.tls)))
	}
	return options
}

// drain lets a server's calls finish, and cuts them off when grace ends.
func drain(grace context.Context, server *grpc.Server) {
	defer context.AfterFunc(grace, server.Stop)()
	server.GracefulStop()
}

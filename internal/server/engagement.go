package server

import (
	"context"

	"github.com/skillserver/skillserver/internal/classifier"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type engagement struct {
	pb.UnimplementedEngagementServiceServer
	classifiers *classifier.Service
}

func (e *engagement) PutClassifier(ctx context.Context, request *pb.PutClassifierRequest) (*pb.PutClassifierResponse, error) {
	stored, err := e.classifiers.Put(ctx, request.GetClassifier())
	return &pb.PutClassifierResponse{Classifier: stored}, err
}

func (e *engagement) GetClassifier(ctx context.Context, request *pb.GetClassifierRequest) (*pb.GetClassifierResponse, error) {
	stored, status, err := e.classifiers.Get(ctx, request.GetName())
	return &pb.GetClassifierResponse{Classifier: stored, Status: status}, err
}

func (e *engagement) ListClassifiers(ctx context.Context, _ *pb.ListClassifiersRequest) (*pb.ListClassifiersResponse, error) {
	classifiers, err := e.classifiers.List(ctx)
	return &pb.ListClassifiersResponse{Classifiers: classifiers}, err
}

func (e *engagement) DeleteClassifier(ctx context.Context, request *pb.DeleteClassifierRequest) (*pb.DeleteClassifierResponse, error) {
	return &pb.DeleteClassifierResponse{}, e.classifiers.Delete(ctx, request.GetName())
}

func (e *engagement) RecordEngagement(ctx context.Context, request *pb.RecordEngagementRequest) (*pb.RecordEngagementResponse, error) {
	return e.classifiers.Record(ctx, request.GetEvent())
}

func (e *engagement) PredictEngagement(ctx context.Context, request *pb.PredictEngagementRequest) (*pb.PredictEngagementResponse, error) {
	prediction, err := e.classifiers.Predict(ctx, request)
	return &pb.PredictEngagementResponse{Prediction: prediction}, err
}

func (e *engagement) RankContent(ctx context.Context, request *pb.RankContentRequest) (*pb.RankContentResponse, error) {
	ranking, err := e.classifiers.Rank(ctx, request)
	return &pb.RankContentResponse{Ranking: ranking}, err
}

func (e *engagement) GetPlayerTopics(ctx context.Context, request *pb.GetPlayerTopicsRequest) (*pb.GetPlayerTopicsResponse, error) {
	topics, err := e.classifiers.Topics(ctx, request)
	return &pb.GetPlayerTopicsResponse{Topics: topics}, err
}

func (e *engagement) ErasePlayerTopics(ctx context.Context, request *pb.ErasePlayerTopicsRequest) (*pb.ErasePlayerTopicsResponse, error) {
	return &pb.ErasePlayerTopicsResponse{}, e.classifiers.Erase(ctx, request)
}

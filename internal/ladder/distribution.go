package ladder

import (
	"context"
	"math"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// The bands of a distribution number about the square root of its players, within these limits.
	fewestBands, mostBands = 8, 40
	// One player in outlierShare, at each end, has no say in the range of the bands.
	outlierShare = 1000
)

// Stats returns how a ladder's ratings are spread and how its predictions have fared.
// On Redis, the cost does not follow the ladder's size.
func (s *Service) Stats(ctx context.Context, ladder string) (*pb.GetLadderStatsResponse, error) {
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	distribution, err := v.board(len(v.Head.GetSeasons())).distribution(ctx)
	return &pb.GetLadderStatsResponse{Distribution: distribution, Calibration: calibration(v.Head)}, err
}

func (b board) distribution(ctx context.Context) ([]*pb.RatingBand, error) {
	size, err := b.BoardSize(ctx, b.season)
	if size == 0 || err != nil {
		return nil, err
	}
	ends, err := b.OrdinalsAt(ctx, b.season, -1-size/outlierShare, size/outlierShare)
	if len(ends) < 2 || err != nil {
		return nil, err // it has been emptied since
	}
	bands := min(max(math.Sqrt(float64(size)), fewestBands), mostBands)
	edges := roundEdges(min(ends[0], ends[1]), max(ends[0], ends[1]), bands)
	below, err := b.CountBelow(ctx, b.season, edges)
	if err != nil {
		return nil, err
	}
	below[0], below[len(below)-1] = 0, size
	distribution := make([]*pb.RatingBand, len(edges)-1)
	for i := range distribution {
		distribution[i] = &pb.RatingBand{Low: edges[i], High: edges[i+1], Players: int32(max(below[i+1]-below[i], 0))}
	}
	return distribution, nil
}

// roundEdges cuts a range into at most about that many bands, of 1, 2 or 5 times a power of ten.
// Round edges stay put while ratings move.
func roundEdges(low, high, bands float64) []float64 {
	least := (high - low) / bands
	if least < 1e-6*max(math.Abs(high), 1) {
		least = max(1e-6*math.Abs(high), 1) // as good as equal
	}
	width := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if width*factor >= least {
			width *= factor
			break
		}
	}
	var edges []float64
	for i := math.Floor(low / width); len(edges) < 2 || edges[len(edges)-1] <= high; i++ {
		edges = append(edges, i*width)
	}
	return edges
}

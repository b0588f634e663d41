package matchfile

import (
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// slab is the memory of one result: a few allocations, however many players it has.
// Using a slab again overwrites its last result.
type slab struct {
	match   pb.MatchResult
	at      timestamppb.Timestamp
	teams   []slabTeam
	players []pb.Participant
	roster  []*pb.Participant
}

// slabRing hands out its slabs in turn. With none, it makes a new one each time.
type slabRing struct {
	slabs []slab
	taken int
}

// reusedSeats keeps a file of huge matches from filling a whole ring with them.
const reusedSeats = 32

func (r *slabRing) next(seats int) *slab {
	if r.taken++; len(r.slabs) == 0 || seats > reusedSeats {
		return new(slab)
	}
	return &r.slabs[r.taken%len(r.slabs)]
}

type slabTeam struct {
	message pb.Team
	standing
}

func (b *slab) result(s *sheet, id string) *pb.MatchResult {
	if s.whole != "" {
		whole := new(pb.MatchResult)
		_ = proto.Unmarshal([]byte(s.whole), whole) // this process marshalled it
		whole.Ladder, whole.MatchId = "", id
		return whole
	}
	b.match = pb.MatchResult{MatchId: id, Teams: resize(b.match.Teams, len(s.teams))}
	if s.at.set {
		b.at.Seconds, b.at.Nanos = s.at.value.seconds, s.at.value.nanos
		b.match.PlayedAt = &b.at
	}
	b.teams, b.players, b.roster = resize(b.teams, len(s.teams)), resize(b.players, len(s.seats)), resize(b.roster, len(s.seats))

	seated, last := 0, s.lastPlace()
	for i := range s.teams {
		first := seated
		for j := range s.seats {
			if s.seats[j].team == i {
				b.roster[seated] = &b.players[seated]
				s.seats[j].fill(b.roster[seated])
				seated++
			}
		}
		t := &b.teams[i]
		t.standing = s.finalStanding(i, last)
		t.message.Players = b.roster[first:seated:seated]
		t.message.Rank, t.message.Score, t.message.Home = t.rank.pointer(), t.score.pointer(), t.home
		b.match.Teams[i] = &t.message
	}
	return &b.match
}

func (p *seat) fill(to *pb.Participant) {
	to.Id, to.PartyId, to.Role, to.Quit, to.Weight, to.Age = p.player, p.party, p.role, p.quit, nil, nil
	if p.weight.set {
		to.Weight = new(p.weight.value)
	}
	if p.age.set {
		to.Age = new(p.age.value)
	}
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

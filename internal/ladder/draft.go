package ladder

import (
	"context"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
)

// change is a request to add to a ladder's log.
type change interface {
	// needs says what the draft must have read before apply. The key may be empty.
	needs() (playerIDs []string, key cache.EntryKey)
	// apply makes the whole change or none of it, and keeps the outcome for its caller.
	// It runs again, on a fresh draft, each time that a commit is retried.
	apply(d *draft)
}

func (s *Service) commit(ctx context.Context, name string, changes []change) error {
	return s.store.UpdateLadder(ctx, name, func(stored *cache.Ladder) (cache.LadderCommit, error) {
		d, err := s.newDraft(name, stored)
		if err != nil {
			return cache.LadderCommit{}, err
		}
		if err := d.read(ctx, stored, changes); err != nil {
			return cache.LadderCommit{}, err
		}
		for _, change := range changes {
			change.apply(d)
		}
		return d.finish(), nil
	})
}

// draft is a ladder as the changes of one batch leave it.
type draft struct {
	head    *record.LadderHead
	model   skill.Model // nil while the ladder does not exist
	players map[string]*draftPlayer
	logged  map[cache.EntryKey]cache.LogEntry

	afterLostReply bool // an earlier draft of this batch may have been committed

	entries []cache.LogEntry
	changed []*draftPlayer

	table  game.Table
	update skill.Update
}

type draftPlayer struct {
	*cache.Player
	changed bool
}

func (s *Service) newDraft(name string, stored *cache.Ladder) (d *draft, err error) {
	d = &draft{head: stored.Head, logged: make(map[cache.EntryKey]cache.LogEntry), afterLostReply: stored.AfterLostReply}
	if d.head != nil {
		d.model, err = modelOf(d.head.GetDefinition())
		return d, err
	}
	d.head = new(record.LadderHead)
	if seed := s.seed(name); seed != nil {
		err = d.define("", seed)
	}
	return d, err
}

// read fetches what the changes need: their players, and the entries that they repeat.
func (d *draft) read(ctx context.Context, stored *cache.Ladder, changes []change) error {
	var ids []string
	var keys []cache.EntryKey
	for _, change := range changes {
		playerIDs, key := change.needs()
		ids = append(ids, playerIDs...)
		if key != "" {
			keys = append(keys, key)
		}
	}
	if err := d.readPlayers(ctx, stored, ids); err != nil {
		return err
	}
	return d.readLogged(ctx, stored, keys)
}

func (d *draft) readPlayers(ctx context.Context, stored *cache.Ladder, ids []string) error {
	d.players = make(map[string]*draftPlayer, len(ids))
	slots, distinct := make([]draftPlayer, len(ids)), ids[:0]
	for _, id := range ids {
		if d.players[id] == nil {
			d.players[id] = &slots[len(distinct)]
			distinct = append(distinct, id)
		}
	}
	players, err := stored.Players(ctx, distinct)
	for i := range players {
		slots[i].Player = &players[i]
	}
	return err
}

func (d *draft) readLogged(ctx context.Context, stored *cache.Ladder, keys []cache.EntryKey) error {
	sequences, err := stored.Sequences(ctx, keys)
	if err != nil {
		return err
	}
	var repeated []cache.EntryKey
	var places []int64
	for i, sequence := range sequences {
		if sequence != 0 {
			repeated, places = append(repeated, keys[i]), append(places, sequence)
		}
	}
	entries, err := stored.Entries(ctx, places...)
	for i, entry := range entries {
		d.logged[repeated[i]] = cache.LogEntry{Sequence: places[i], Entry: entry}
	}
	return err
}

// career returns a player's career so far, which for a newcomer depends on what has been learnt by now.
func (d *draft) career(id string) skill.Career {
	if player := d.players[id]; player.Known {
		return player.Career
	}
	return skill.Debut(d.model.Newcomer(d.head.GetLearnt()))
}

// edit returns a player's record, to be changed and stored.
func (d *draft) edit(id string) *cache.Player {
	player := d.players[id]
	if !player.Known {
		player.Known = true
		d.head.Players++
	}
	if !player.changed {
		player.changed = true
		d.changed = append(d.changed, player)
	}
	return player.Player
}

// log appends an entry and returns its sequence.
func (d *draft) log(entry *record.Entry) int64 {
	d.head.Sequence++
	logged := cache.LogEntry{Sequence: d.head.GetSequence(), Entry: entry}
	d.entries = append(d.entries, logged)
	if key := cache.KeyOf(entry); key != "" {
		d.logged[key] = logged
	}
	return logged.Sequence
}

func (d *draft) finish() cache.LadderCommit {
	standings := make([]cache.Standing, len(d.changed))
	for i, player := range d.changed {
		standings[i] = cache.Standing{Player: player.Player, Ordinal: d.model.Ordinal(player.Rating)}
	}
	return cache.LadderCommit{Head: d.head, Entries: d.entries, Standings: standings}
}

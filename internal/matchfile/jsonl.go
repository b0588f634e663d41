package matchfile

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

var (
	jsonStart = regexp.MustCompile(`^(\{|\[\s*(\{|\]?$))`)
	// jsonWrapper matches the lines of a ladder's log that are not results.
	jsonWrapper   = regexp.MustCompile(`^\{\s*"(definition|season|period|set_players|setPlayers)"\s*:`)
	jsonNumericID = regexp.MustCompile(`("(?:id|match_id|matchId|party_id|partyId)"\s*:\s*)(\d+)(\s*[,}])`)
	jsonTime      = regexp.MustCompile(`("(?:played_at|playedAt|last_played_at|lastPlayedAt)"\s*:\s*)"(\d{4}-[^"]*)"`)
	// jsonPosition is how protojson begins an error; its line is not the file's.
	jsonPosition = regexp.MustCompile(`^proto:.(syntax error )?(\(line \d+:\d+\): )?`)
)

func isJSON(line string) bool { return jsonStart.MatchString(line) }

func isComment(line string) bool {
	return strings.HasPrefix(line, "# ") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, "```")
}

// jsonLines reads results, a ladder's log or ratings, with one object on each line.
type jsonLines struct {
	*builder
	sheet  sheet
	roster roster
}

func (b *builder) readJSON(ctx context.Context, src *source) error {
	if o := b.options; len(o.Columns) > 0 || o.DateOrder+o.Decimal+o.PlayerSeparator != "" {
		return errors.New("--column, --date-order, --decimal and --player-separator are for tables, and this is JSON Lines")
	}
	b.names.verbatim = true
	in, err := src.lines(ctx)
	if err != nil {
		return err
	}
	j := jsonLines{builder: b, roster: roster{builder: b}}
	for first := true; ; {
		text, err := in.next()
		if errors.Is(err, io.EOF) {
			return j.roster.flush()
		} else if err != nil {
			return err
		}
		if text = strings.TrimSpace(text); text == "" || isComment(text) {
			continue
		}
		if first && (text[0] == '[' || text == "{") {
			return errors.New("this is JSON, not JSON Lines; put each object on a line of its own, as jq -c does")
		}
		first = false
		if err := j.add(in.number, []byte(strings.TrimSuffix(text, ","))); err != nil {
			return err
		}
	}
}

func (j *jsonLines) add(line int, text []byte) error {
	if jsonWrapper.Match(text) {
		return j.addWrapped(line, text)
	}
	result := new(pb.MatchResult)
	err := unmarshal(text, result)
	if err == nil {
		if err := j.roster.flush(); err != nil {
			return err
		}
		j.sheet.copy(line, result)
		return j.addSheet(&j.sheet)
	}
	var keys struct{ Rating json.RawMessage }
	if json.Unmarshal(text, &keys) == nil && keys.Rating != nil {
		player := new(pb.Player)
		return j.roster.add(line, player, unmarshal(text, player))
	}
	j.bad.add(&Error{line, err})
	return nil
}

func (j *jsonLines) addWrapped(line int, text []byte) error {
	if err := j.roster.flush(); err != nil {
		return err
	}
	kind, message, err := j.unwrap(text)
	if err != nil {
		j.bad.add(&Error{line, err})
		return nil
	}
	return j.addEntry(line, kind, message)
}

func (j *jsonLines) unwrap(text []byte) (cardKind, proto.Message, error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return 0, nil, err
	}
	if len(fields) != 1 {
		return 0, nil, errors.New("a definition, season, period or set_players must be alone on its line")
	}
	key := string(jsonWrapper.FindSubmatch(text)[1])
	if key == "definition" {
		definition := new(pb.Ladder)
		return definitionCard, definition, unmarshal(fields[key], definition)
	}
	if key == "season" {
		season := new(pb.Season)
		return seasonCard, season, unmarshal(fields[key], season)
	}
	if key == "period" {
		period := new(pb.Period)
		return periodCard, period, unmarshal(fields[key], period)
	}
	request := new(pb.SetPlayersRequest)
	if err := unmarshal(fields[key], request); err != nil {
		return 0, nil, err
	}
	if len(request.GetPlayers()) == 0 {
		return 0, nil, errors.New("set_players has no players")
	}
	for i, player := range request.GetPlayers() {
		if err := checkPlayer(player, j.now); err != nil {
			return 0, nil, fmt.Errorf("players[%d]: %w", i, err)
		}
	}
	request.Ladder = ""
	return playersCard, request, j.names.nameRequest(request)
}

func unmarshal(text []byte, into proto.Message) error {
	if protojson.Unmarshal(text, into) == nil {
		return nil
	}
	if err := protojson.Unmarshal(respell(text), into); err != nil {
		return fmt.Errorf("not a %s: %s", into.ProtoReflect().Descriptor().Name(), jsonPosition.ReplaceAllString(err.Error(), ""))
	}
	return nil
}

// respell mends what scripts often write and protojson refuses: an id as a number,
// and a time that is ISO 8601 but not RFC 3339.
func respell(text []byte) []byte {
	text = jsonNumericID.ReplaceAll(text, []byte(`$1"$2"$3`))
	return jsonTime.ReplaceAllFunc(text, func(field []byte) []byte {
		m := jsonTime.FindSubmatch(field)
		at, err := (&dates{order: yearFirst}).parse(string(m[2]))
		if err != nil {
			return field
		}
		return fmt.Appendf(nil, "%s%q", m[1], at.UTC().Format(time.RFC3339Nano))
	})
}

// copy fills the sheet from a result, which is checked later.
func (s *sheet) copy(line int, result *pb.MatchResult) {
	s.reset(line, result.GetMatchId())
	if game.HasControls(result) {
		whole, err := proto.MarshalOptions{Deterministic: true}.Marshal(result)
		s.whole = string(whole)
		s.spoil(line, err)
	}
	if at := result.GetPlayedAt(); at != nil {
		s.at = some(instant{at.GetSeconds(), at.GetNanos()})
	}
	for i, t := range result.GetTeams() {
		s.teams = append(s.teams, team{standing: standing{optionalOf(t.Rank), optionalOf(t.Score), t.GetHome()}})
		for _, p := range t.GetPlayers() {
			s.seats = append(s.seats, seat{
				line: line, team: i,
				player: p.GetId(), party: p.GetPartyId(), role: p.GetRole(),
				weight: optionalOf(p.Weight), age: optionalOf(p.Age), quit: p.GetQuit(),
			})
		}
	}
}

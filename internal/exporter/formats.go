package exporter

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"strconv"
	"time"

	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Each function here returns how many players or log entries it wrote.

// RatingsCSV writes a row for each player.
func RatingsCSV(w io.Writer, players iter.Seq2[*pb.Player, error]) (int, error) {
	header := []string{"position", "player", "mu", "sigma", "volatility", "ordinal", "games", "peak", "last_played_at"}
	return writeCSV(w, header, players, func(p *pb.Player) [][]string {
		rating := p.GetRating()
		return [][]string{{
			number(p.GetPosition()), matchfile.Cell(p.GetId()),
			number(rating.GetMu()), number(rating.GetSigma()), number(rating.GetVolatility()),
			number(p.GetOrdinal()), number(p.GetGames()), number(p.GetPeak()), moment(p.GetLastPlayedAt()),
		}}
	})
}

// ResultsCSV writes a row for each player of each result, and leaves the log's other entries out.
// It has no columns for controls such as importance, which only ResultsJSONL keeps.
func ResultsCSV(w io.Writer, log iter.Seq2[*pb.LogEntry, error]) (int, error) {
	header := []string{"match_id", "time", "team", "player", "rank", "score", "home", "weight", "party_id", "quit", "role", "age"}
	return writeCSV(w, header, log, func(entry *pb.LogEntry) (rows [][]string) {
		result := entry.GetResult()
		for i, team := range result.GetTeams() {
			for _, p := range team.GetPlayers() {
				rows = append(rows, []string{
					matchfile.Cell(result.GetMatchId()), moment(result.GetPlayedAt()), strconv.Itoa(i + 1), matchfile.Cell(p.GetId()),
					optional(team.Rank), optional(team.Score), mark(team.GetHome()),
					optional(p.Weight), matchfile.Cell(p.GetPartyId()), mark(p.GetQuit()), matchfile.Cell(p.GetRole()), optional(p.Age),
				})
			}
		}
		return rows
	})
}

// RatingsJSONL writes a line for each player.
func RatingsJSONL(w io.Writer, players iter.Seq2[*pb.Player, error]) (int, error) {
	return writeJSONL(w, players, func(p *pb.Player) proto.Message { return p })
}

// ResultsJSONL writes a line for each entry of the log.
func ResultsJSONL(w io.Writer, log iter.Seq2[*pb.LogEntry, error]) (int, error) {
	return writeJSONL(w, log, func(entry *pb.LogEntry) proto.Message {
		if result := entry.GetResult(); result != nil {
			return result
		}
		return &pb.LogEntry{Step: entry.GetStep()}
	})
}

func writeCSV[T any](w io.Writer, header []string, items iter.Seq2[T, error], rowsOf func(T) [][]string) (written int, err error) {
	sheet := csv.NewWriter(w)
	_ = sheet.Write(header) // the writer keeps its first error for the end
	for item, err := range items {
		if err := cmp.Or(err, sheet.Error()); err != nil {
			return written, err
		}
		rows := rowsOf(item)
		for _, row := range rows {
			_ = sheet.Write(row)
		}
		written += min(len(rows), 1)
	}
	sheet.Flush()
	return written, sheet.Error()
}

func writeJSONL[T any](w io.Writer, items iter.Seq2[T, error], messageOf func(T) proto.Message) (written int, err error) {
	lines := bufio.NewWriter(w)
	var line bytes.Buffer
	for item, err := range items {
		if err != nil {
			return written, err
		}
		text, err := protojson.MarshalOptions{UseProtoNames: true}.Marshal(messageOf(item))
		// protojson varies its spacing on purpose, which would make two exports differ.
		if err := cmp.Or(err, json.Compact(&line, text), line.WriteByte('\n')); err != nil {
			return written, err
		}
		if _, err := line.WriteTo(lines); err != nil {
			return written, err
		}
		written++
	}
	return written, lines.Flush()
}

func number[N int32 | float64](n N) string { return strconv.FormatFloat(float64(n), 'f', -1, 64) }

func optional[N int32 | float64](n *N) string {
	if n == nil {
		return ""
	}
	return number(*n)
}

func mark(set bool) string {
	if set {
		return "1"
	}
	return ""
}

func moment(at *timestamppb.Timestamp) string {
	if at == nil {
		return ""
	}
	return at.AsTime().Format(time.RFC3339Nano)
}

package matchfile

import (
	"maps"
	"slices"
	"strings"
)

// maxMarkedNames is how many cells with a mark are weighed, which bounds the memory.
const maxMarkedNames = 10_000

// mates says how team-mates share a cell.
type mates struct {
	mark  string          // between them; empty if cells are single names
	whole map[string]bool // names that only happen to have the mark
}

// findMates looks for what stands between team-mates. One "Brighton & Hove" is not a pair:
// most cells must have the mark, or the title be plural, or the parts be names elsewhere.
func findMates(t *table, b *builder, columns []column) mates {
	if given := t.options.PlayerSeparator; given == "none" {
		return mates{}
	} else if given != "" {
		return mates{mark: given}
	}
	title := normal(columns[0].title)
	plural := strings.HasSuffix(title, "s")
	marks := []string{";", "|", "+", "/", "&", " and "}
	if plural || strings.HasPrefix(title, "team") || strings.HasPrefix(title, "side") {
		marks = slices.Insert(marks, 2, ",") // elsewhere it is likely to follow a surname
	}
	sample := t.sample()
	for _, mark := range marks {
		marked := 0
		for _, r := range sample {
			for _, c := range columns {
				if hasMark(r.name(c), mark) {
					marked++
				}
			}
		}
		if plural && marked > 0 || 2*marked > len(sample)*len(columns) {
			return mates{mark: mark}
		}
	}

	names := surveyNames(t, columns, marks)
	var found mates
	for _, mark := range marks {
		if whole, pairs := names.weigh(mark); pairs && found.mark == "" {
			found = mates{mark, whole}
		}
	}
	for _, name := range names.marked {
		if found.mark == "" || found.whole[name] || !hasMark(name, found.mark) {
			mark := marks[slices.IndexFunc(marks, func(mark string) bool { return hasMark(name, mark) })]
			b.note("%q is read as one name; if it is team-mates, pass --player-separator %s", name, shellWord(mark))
			break
		}
	}
	return found
}

func hasMark(name, mark string) bool {
	return strings.Contains(name, mark) && strings.Contains(strings.Trim(name, mark), mark)
}

// nameSurvey is the distinct cells of the columns that name sides.
type nameSurvey struct {
	marked []string // in order
	alone  map[string]bool
}

// surveyNames reads the whole file, since the first doubles may come late.
func surveyNames(t *table, columns []column, marks []string) nameSurvey {
	marked, alone := make(map[string]bool), make(map[string]bool)
	for r := range t.survey() {
		for _, c := range columns {
			switch name := r.name(c); {
			case alone[name] || marked[name]:
			case !slices.ContainsFunc(marks, func(mark string) bool { return hasMark(name, mark) }):
				alone[strings.Clone(name)] = true
			case len(marked) < maxMarkedNames:
				marked[strings.Clone(name)] = true
			}
		}
	}
	return nameSurvey{slices.Sorted(maps.Keys(marked)), alone}
}

// weigh reports whether a mark parts players: at least half the cells that have it must be
// made of names seen elsewhere, which one "Serbia and Montenegro" among countries is not.
// It also returns the cells that have no such name.
func (n nameSurvey) weigh(mark string) (whole map[string]bool, pairs bool) {
	cells, uses := make(map[string][]string), make(map[string]int)
	for _, name := range n.marked {
		if hasMark(name, mark) {
			for part := range strings.SplitSeq(name, mark) {
				part = strings.TrimSpace(part)
				cells[name] = append(cells[name], part)
				uses[part]++
			}
		}
	}
	whole = make(map[string]bool)
	known := 0
	for name, parts := range cells {
		count := len(parts)
		switch len(slices.DeleteFunc(parts, func(part string) bool { return n.alone[part] || uses[part] > 1 })) {
		case 0:
			known++
		case count:
			whole[name] = true
		}
	}
	return whole, known > 0 && 2*known >= len(cells)
}

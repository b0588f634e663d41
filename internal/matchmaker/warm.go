package matchmaker

// A full queue does not fit in the processor's cache, and code that branches on each
// entry in turn waits for memory once per entry. These loops only read, so the waits
// overlap. They are not inlined, or the compiler would drop reads that nothing uses.

// warmFronts fetches what a search asks of every candidate.
//
//go:noinline
func warmFronts(entries []*entry) (sum int) { //nolint:unparam // the result keeps the reads from being dropped
	for _, e := range entries {
		sum += e.size + len(e.offers)
	}
	return sum
}

// warmWhole fetches all that it takes to judge entries and to remove them.
//
//go:noinline
func warmWhole(entries []*entry) (sum int) {
	for _, e := range entries {
		sum += e.size + len(e.offers) + int(e.serial) + len(e.pings) + len(e.lines) + len(e.id) + e.slot
	}
	for _, e := range entries {
		if len(e.pings) > 0 {
			sum += e.pings[0].worst + e.pings[len(e.pings)/2].worst
		}
	}
	return sum
}

// warmNames fetches the IDs of the entries' players, a step of the way at a time.
//
//go:noinline
func warmNames(entries []*entry) (sum int) {
	for _, e := range entries {
		sum += len(e.ticket.Players)
	}
	for _, e := range entries {
		sum += len(e.ticket.Players[0].ID) + len(e.ticket.Players[e.size-1].ID)
	}
	for _, e := range entries {
		if id := e.ticket.Players[0].ID; id != "" {
			sum += int(id[0])
		}
	}
	return sum
}

package journal

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strconv"
)

// A journal is a header and then one frame for each transaction:
//
//	ECHO "skillserver journal 1"     header
//	MULTI                            opening
//	ECHO "<length> <checksum>"         the body's length; a checksum of that and the frame's offset
//	HSET …                           body
//	ECHO "<checksum>"                closing: a checksum of the body
//	EXEC
//
// Numbers are hexadecimal and of fixed width, and checksums are CRC-32C. The length has
// its own checksum so that it can be trusted before the body is read: a frame that then
// runs past the end of the file was cut short, and not damaged. With the offset in that
// checksum, a whole frame cannot go missing or change places unnoticed.
const (
	signature = "skillserver journal "
	version   = 1

	lengthDigits = 16
)

var (
	header = encodeCommand("ECHO", signature+strconv.Itoa(version))
	// anyHeader matches the header of every version, past or future.
	anyHeader = regexp.MustCompile(`^\*2\r\n\$4\r\nECHO\r\n\$\d+\r\n` + signature + `(\d{1,9})\r\n`)

	castagnoli = crc32.MakeTable(crc32.Castagnoli)

	openingSize = int64(len(opening(0, 0)))
	closingSize = int64(len(closing(nil)))
	lengthAt    = bytes.Index(opening(0, 0), bytes.Repeat([]byte("0"), lengthDigits))
)

// encodeFrame returns the frame that holds tx at an offset in the file.
func encodeFrame(offset int64, tx Transaction) ([]byte, error) {
	body, err := encodeCommands(tx)
	if err != nil {
		return nil, err
	}
	return slices.Concat(opening(offset, int64(len(body))), body, closing(body)), nil
}

func opening(offset, length int64) []byte {
	guard := checksum(fmt.Appendf(nil, "%x %x", offset, length))
	return slices.Concat(encodeCommand("MULTI"), encodeCommand("ECHO", fmt.Sprintf("%0*x %s", lengthDigits, length, guard)))
}

// parseOpening returns the length of the body, if data is a sound opening for this offset.
func parseOpening(offset int64, data []byte) (length int64, ok bool) {
	length, err := strconv.ParseInt(string(data[lengthAt:][:lengthDigits]), 16, 64)
	return length, err == nil && length >= 0 && bytes.Equal(data, opening(offset, length))
}

func closing(body []byte) []byte {
	return append(encodeCommand("ECHO", checksum(body)), encodeCommand("EXEC")...)
}

func checksum(data []byte) string {
	return fmt.Sprintf("%08x", crc32.Checksum(data, castagnoli))
}

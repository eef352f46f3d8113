package parser

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode returns the text of a file in UTF-8, UTF-16 or UTF-32, each with or
// without a byte-order mark, or in Windows-1252. Line ends of any kind become
// "\n". Bytes that are not text give an *[Error].
func Decode(name string, data []byte) (*Source, error) {
	var text string
	if width, order := wideEncoding(data); width > 1 {
		text = decodeWide(data, width, order)
		if len(data)%width != 0 {
			s := NewSource(name, text)
			return nil, Errorf(Pos{s, len(s.text)}, "the file is UTF-%d, and ends in the middle of a character", 8*width)
		}
	} else {
		text = decodeNarrow(data)
	}
	s := NewSource(name, strings.TrimSuffix(text, "\x1a")) // DOS ends a file with Ctrl-Z
	if i := strings.IndexByte(s.text, 0); i >= 0 {
		return nil, Errorf(Pos{s, i}, "this is not a text file: it holds a zero byte").WithHint("save it as plain text in UTF-8")
	}
	return s, nil
}

// wideEncoding returns the size and the order of a code unit. Without a mark it
// goes by the first two characters, which are ASCII in nearly every file.
func wideEncoding(data []byte) (int, binary.ByteOrder) {
	for _, width := range []int{4, 2} {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if len(data) < width {
				continue
			}
			first := codeUnit(data, width, order)
			if first == '\ufeff' || 0 < first && first < utf8.RuneSelf {
				return width, order
			}
		}
	}
	return 1, nil
}

func codeUnit(data []byte, width int, order binary.ByteOrder) rune {
	if width == 2 {
		return rune(order.Uint16(data))
	}
	return rune(min(order.Uint32(data), utf8.MaxRune+1))
}

func decodeWide(data []byte, width int, order binary.ByteOrder) string {
	text := make([]byte, 0, len(data)/width)
	for ; len(data) >= width; data = data[width:] {
		r := codeUnit(data, width, order)
		if utf16.IsSurrogate(r) && len(data) >= 2*width {
			if pair := utf16.DecodeRune(r, codeUnit(data[width:], width, order)); pair != utf8.RuneError {
				r, data = pair, data[width:]
			}
		}
		text = utf8.AppendRune(text, r)
	}
	return string(text)
}

// decodeNarrow decides line by line, since files are pasted together from several sources.
func decodeNarrow(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var text strings.Builder
	for line := range bytes.Lines(bytes.TrimPrefix(data, []byte("\ufeff"))) {
		if utf8.Valid(line) {
			text.Write(line)
			continue
		}
		for _, b := range line {
			text.WriteRune(charmap.Windows1252.DecodeByte(b))
		}
	}
	return text.String()
}

func unifyLineEnds(text string) string {
	for _, end := range []string{"\r\r\n", "\r\n", "\r", "\u0085", "\u2028", "\u2029"} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	return text
}

package parser_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"

	"github.com/certify/certify/parser"
)

func TestDecode(t *testing.T) {
	const text = "# Cesàro 𝑛\neval a “˜x=1”;\n"
	variants := map[string][]byte{
		"UTF-8": []byte(text), "BOM": []byte("\ufeff" + text), "Ctrl-Z": []byte(text + "\x1a"),
		"CRLF": []byte(strings.ReplaceAll(text, "\n", "\r\n")), "CR": []byte(strings.ReplaceAll(text, "\n", "\r")),
		"a line of Windows-1252": []byte("# Cesàro 𝑛\neval a \x93\x98x=1\x94;\n"),
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, mark := range []string{"", "\ufeff"} {
			variants["UTF-16 "+order.String()+mark], _ = binary.Append(nil, order, utf16.Encode([]rune(mark+text)))
			variants["UTF-32 "+order.String()+mark], _ = binary.Append(nil, order, []rune(mark+text))
		}
	}
	for name, data := range variants {
		src, err := parser.Decode("f", data)
		if assert.NoError(t, err, name) {
			assert.Equal(t, text, src.Text(), name)
		}
	}
}

func TestDecodeRefusesWhatIsNotText(t *testing.T) {
	_, err := parser.Decode("f", []byte("ab\ncd\x00"))
	assert.EqualError(t, err, "f:2:3: this is not a text file: it holds a zero byte")
	_, err = parser.Decode("f", []byte("\xff\xfea\x00b"))
	assert.EqualError(t, err, "f:1:2: the file is UTF-16, and ends in the middle of a character")
}

func TestPlain(t *testing.T) {
	assert.Equal(t, "# a – b\n0 -1\n1 -> 2\n", parser.Plain("# a – b\n0\u00a0−1\n1 →\u200b 2\n"))
}

func TestPositions(t *testing.T) {
	src := parser.NewSource("f", "é\tx\r\nlast")
	assert.Equal(t, "f:1:3", src.At(1, 3).String())
	assert.Equal(t, "f:2:5", src.At(9, 9).String())
	assert.Equal(t, "é\tx", src.At(1, 3).SourceLine())
	assert.EqualError(t, parser.Errorf(parser.Pos{}, "nowhere"), "nowhere")
}

func TestSuggest(t *testing.T) {
	for name, want := range map[string]string{
		"esp0": "did you mean eps0?", "rs": "did you mean RS?", "factoreqq": "did you mean factoreq?", "x": "", "other": "",
	} {
		assert.Equal(t, want, parser.Errorf(parser.Pos{}, "").Suggest(name, []string{"T", "RS", "eps0", "factoreq"}).Hint, name)
	}
}

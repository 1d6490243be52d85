package io.paraload.coordinator.control;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.paraload.coordinator.input.Encodings;
import io.paraload.format.ColumnType;
import io.paraload.format.Envelope;
import io.paraload.format.Speller;
import io.paraload.format.TypeKind;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.XMLConstants;
import javax.xml.namespace.QName;
import javax.xml.stream.XMLEventFactory;
import javax.xml.stream.XMLEventReader;
import javax.xml.stream.XMLEventWriter;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.events.Attribute;
import javax.xml.stream.events.XMLEvent;
import org.jspecify.annotations.Nullable;

/** The documents of an XML column, in UTF-8, from files or from the records themselves. */
final class XmlDocuments implements Supply {
    private static final QName SPACE = new QName(XMLConstants.XML_NS_URI, "space");
    private static final Pattern DECLARED = Pattern.compile("<\\?xml[^>]*?\\sencoding\\s*=\\s*[\"']([\\w.-]+)[\"']");
    private static final int DECLARATION_BYTES = 200;

    private final Probe inline;
    private final @Nullable NamedFiles files;
    private final boolean strips;
    private final XMLInputFactory readers = XMLInputFactory.newDefaultFactory();

    XmlDocuments(FormatResolver.Resolved resolved, int column, @Nullable NamedFiles files, boolean strips) {
        this.inline = new Probe(resolved, column, ColumnType.of(TypeKind.TEXT), null);
        this.files = files;
        this.strips = strips;
        // A document must not make us read other files.
        readers.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        readers.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        readers.setProperty(XMLInputFactory.IS_COALESCING, true);
    }

    @Override
    public Envelope.Part valueFor(byte[] record) throws IOException {
        try {
            String document;
            if (files != null) {
                Envelope.Part file = files.valueFor(record);
                if (file.length() < 0) {
                    return file;
                }
                document = decode(file.bytes());
            } else {
                Speller field = inline.read(record);
                if (field == null || field.isNull()) {
                    return Envelope.Part.marked(Envelope.AS_READ);
                }
                document = new String(field.text(), UTF_8);
            }
            return Envelope.Part.of((strips ? strip(document) : document).getBytes(UTF_8));
        } catch (CharacterCodingException | IllegalArgumentException undecodable) {
            return Envelope.Part.fault("its document is not text in the encoding that it declares, or else in UTF-8");
        } catch (XMLStreamException malformed) {
            return Envelope.Part.fault("its document is not well-formed: "
                    + String.valueOf(malformed.getMessage()).replaceAll("\\s+", " "));
        }
    }

    /** Without the declaration of an encoding that it no longer has. */
    private static String decode(ByteBuffer bytes) throws CharacterCodingException {
        String start = ISO_8859_1
                .decode(bytes.slice(0, Math.min(bytes.limit(), DECLARATION_BYTES)))
                .toString();
        Matcher declared = DECLARED.matcher(start);
        Charset charset = start.startsWith("\u00FF\u00FE") || start.startsWith("\u00FE\u00FF")
                ? StandardCharsets.UTF_16
                : declared.lookingAt()
                        ? Encodings.named(declared.group(1)).orElseThrow(IllegalArgumentException::new)
                        : UTF_8;
        return charset.newDecoder()
                .decode(bytes)
                .toString()
                .replaceFirst("^\uFEFF", "")
                .replaceFirst("^(<\\?xml[^>]*?)\\sencoding\\s*=\\s*[\"'][\\w.-]+[\"']", "$1");
    }

    private String strip(String document) throws XMLStreamException {
        StringWriter text = new StringWriter();
        XMLEventWriter out = XMLOutputFactory.newDefaultFactory().createXMLEventWriter(text);
        XMLEventFactory events = XMLEventFactory.newDefaultFactory();
        Deque<Boolean> preserving = new ArrayDeque<>(List.of(false));
        for (XMLEventReader in = readers.createXMLEventReader(new StringReader(document)); in.hasNext(); ) {
            XMLEvent event = in.nextEvent();
            if (event.isStartElement()) {
                Attribute space = event.asStartElement().getAttributeByName(SPACE);
                preserving.push(
                        space == null ? preserving.element() : space.getValue().equals("preserve"));
            } else if (event.isEndElement()) {
                preserving.pop();
            }
            if (event.isCharacters() && !preserving.element()) {
                out.add(events.createCharacters(event.asCharacters()
                        .getData()
                        .replaceAll("[ \\t\\r\\n]+", " ")
                        .replaceAll("^ | $", "")));
            } else if (!event.isStartDocument()) {
                out.add(event);
            }
        }
        out.close();
        return text.toString();
    }
}

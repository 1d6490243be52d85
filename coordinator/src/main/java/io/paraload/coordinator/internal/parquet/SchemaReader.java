package io.paraload.coordinator.internal.parquet;

import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.SchemaElement;

/** Builds the fields from a footer's flat list, and finds lists and maps in each of the forms that writers have used. */
final class SchemaReader {
    /** Of the schema's groups. A list or a map takes two. */
    static final int MAX_DEPTH = 200;

    /** PostgreSQL takes 1,600 columns, but they may be picked from more, and each may have many parts. */
    static final int MAX_ELEMENTS = 100_000;

    private record Node(SchemaElement element, List<Node> children) {
        boolean is(FieldRepetitionType repetition) {
            return element.getRepetition_type() == repetition;
        }
    }

    /** Where a field stands. An {@code obstacle} is that of a group around it. */
    private record Place(String path, int level, int repetition, String obstacle) {
        Place within(Node node) {
            String name = node.element().getName();
            boolean repeats = node.is(FieldRepetitionType.REPEATED);
            boolean isVariant = node.element().isSetLogicalType()
                    && node.element().getLogicalType().isSetVARIANT();
            return new Place(
                    path.isEmpty() ? name : path + "." + name,
                    level + (repeats || node.is(FieldRepetitionType.OPTIONAL) ? 1 : 0),
                    repetition + (repeats ? 1 : 0),
                    isVariant ? "is part of a VARIANT" : obstacle);
        }
    }

    private final List<SchemaElement> elements;
    private int next;
    private int leafCount;

    SchemaReader(List<SchemaElement> elements) {
        this.elements = elements;
    }

    List<Field> columns() throws Unreadable {
        if (elements.size() > MAX_ELEMENTS) {
            throw new Unreadable(
                    "its schema has more than the limit of " + MAX_ELEMENTS + " columns and parts of columns",
                    "write it with fewer");
        }
        Node root = readNode(0);
        if (next < elements.size()) {
            throw Unreadable.damaged("its schema has more fields than it counts");
        }
        return fieldsOf(root, new Place("", 0, 0, ""));
    }

    /** Known once the {@link #columns} are. */
    int leafCount() {
        return leafCount;
    }

    private Node readNode(int depth) throws Unreadable {
        if (next == elements.size()) {
            throw Unreadable.damaged("its schema ends too early");
        }
        if (depth > MAX_DEPTH) {
            throw new Unreadable("its columns are nested deeper than the limit of " + MAX_DEPTH, "write it flatter");
        }
        SchemaElement element = elements.get(next++);
        List<Node> children = new ArrayList<>();
        while (children.size() < element.getNum_children()) {
            children.add(readNode(depth + 1));
        }
        if (depth > 0 && children.isEmpty() && !element.isSetType()) {
            throw Unreadable.damaged("a field of its schema has no type");
        }
        return new Node(element, children);
    }

    private List<Field> fieldsOf(Node group, Place place) {
        return group.children().stream().map(child -> fieldOf(child, place)).toList();
    }

    /** A repeated field that no list or map annotates is a list that is never null. */
    private Field fieldOf(Node node, Place outside) {
        Place place = outside.within(node);
        Field value = valueOf(node, place);
        return node.is(FieldRepetitionType.REPEATED)
                ? repeated(node, outside.level(), place.repetition(), List.of(value))
                : value;
    }

    private Field valueOf(Node node, Place place) {
        SchemaElement element = node.element();
        if (node.children().isEmpty()) {
            return new Field.Leaf(
                    element.getName(),
                    place.level(),
                    place.repetition(),
                    leafCount++,
                    place.path(),
                    LeafType.of(element, place.obstacle()));
        }
        Node inner = node.children().get(0);
        if (node.children().size() == 1 && inner.is(FieldRepetitionType.REPEATED)) {
            Place entry = place.within(inner);
            int partCount = inner.children().size();
            if (isList(element)) {
                return repeated(
                        node,
                        place.level(),
                        entry.repetition(),
                        isElementItself(inner, element.getName())
                                ? List.of(valueOf(inner, entry))
                                : fieldsOf(inner, entry));
            }
            // A map of only keys is a list of them.
            if (isMap(element) && (partCount == 1 || partCount == 2)) {
                return repeated(node, place.level(), entry.repetition(), fieldsOf(inner, entry));
            }
        }
        List<Field> members = fieldsOf(node, place);
        return new Field.Struct(element.getName(), place.level(), members, leavesOf(members));
    }

    /** The format's rules for lists of two levels, which older writers made. */
    private static boolean isElementItself(Node repeated, String listName) {
        String name = repeated.element().getName();
        return repeated.children().size() != 1
                || repeated.children().get(0).is(FieldRepetitionType.REPEATED)
                || name.equals("array")
                || name.equals(listName + "_tuple");
    }

    private static boolean isList(SchemaElement element) {
        return element.getConverted_type() == ConvertedType.LIST
                || (element.isSetLogicalType() && element.getLogicalType().isSetLIST());
    }

    private static boolean isMap(SchemaElement element) {
        return element.getConverted_type() == ConvertedType.MAP
                || element.getConverted_type() == ConvertedType.MAP_KEY_VALUE
                || (element.isSetLogicalType() && element.getLogicalType().isSetMAP());
    }

    private static Field repeated(Node node, int level, int repetition, List<Field> entry) {
        return new Field.Repeated(node.element().getName(), level, repetition, entry, leavesOf(entry));
    }

    private static List<Field.Leaf> leavesOf(List<Field> fields) {
        return fields.stream().flatMap(field -> field.leaves().stream()).toList();
    }
}

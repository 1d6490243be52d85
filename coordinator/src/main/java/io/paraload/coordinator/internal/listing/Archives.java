package io.paraload.coordinator.internal.listing;

import io.paraload.coordinator.input.Compression;
import io.paraload.coordinator.internal.url.InputFiles;
import io.paraload.coordinator.internal.url.MemberPath;
import io.paraload.coordinator.internal.url.PipePath;
import io.paraload.coordinator.internal.url.UrlPath;
import io.paraload.format.internal.FileStamp;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Finds the files of zip and tar archives, and of the archives in those, in the order of their paths.
 *
 * @param readsAllFolderNames whether the folders in a zip archive of one file matter too
 */
record Archives(Selection selection, Spool spool, MemberNames names, boolean readsAllFolderNames) {
    private static final int MAX_DEPTH = 3;
    private static final Pattern WORKBOOK = Pattern.compile("\\[Content_Types]\\.xml|mimetype");
    /** What the reader of a zip archive of one file passes over. */
    private static final Pattern FINDER_FILE = Pattern.compile("__MACOSX/.*|(.*/)?\\.DS_Store");

    /**
     * The files in an archive that can be read twice. A zip archive of one text file stands for itself, as a file in
     * gzip does: it is unpacked as it streams by, which workers can do too.
     */
    List<Path> filesOf(Path archive, Packaging packaging) throws IOException {
        MemberPath.Origin origin = new MemberPath.Origin(
                archive,
                archive instanceof UrlPath ? null : FileStamp.take(archive).orElse(null));
        spool.allowFor(InputFiles.sizeOf(archive));
        try {
            Bytes bytes = Bytes.of(archive);
            if (archive instanceof UrlPath url) {
                if (url.object().pin().takesRanges() && isLoneText(bytes, packaging)) {
                    return List.of(archive);
                }
                // One download is faster than several requests for each member.
                try (InputStream download = bytes.open(0, bytes.size())) {
                    bytes = spool.download(download);
                } catch (Spool.NoRoom full) {
                    if (!url.object().pin().takesRanges() && packaging.isPlainZip()) {
                        return List.of(archive); // It may have one file, which needs no copy.
                    }
                    throw full;
                }
                return filesOfCopy(origin, bytes, packaging);
            }
            return isLoneText(bytes, packaging) ? List.of(archive) : membersOf(archive, origin, bytes, packaging, 1);
        } catch (IOException failure) {
            throw Refused.naming(archive, failure);
        }
    }

    List<Path> filesOfPipe(Path name, InputStream pipe, Packaging packaging) throws IOException {
        Spool.Tee download = spool.teeDownload(pipe);
        Bytes bytes;
        try {
            bytes = download.copyAll();
        } catch (Spool.NoRoom full) {
            if (packaging.isPlainZip()) {
                return List.of(new PipePath(name, download.fromStart())); // It may have one file, which needs no copy.
            }
            throw full;
        }
        spool.allowFor(bytes.size());
        return filesOfCopy(new MemberPath.Origin(name, null), bytes, packaging);
    }

    private List<Path> filesOfCopy(MemberPath.Origin origin, Bytes bytes, Packaging packaging) throws IOException {
        Path name = origin.path();
        return isLoneText(bytes, packaging)
                ? List.of(new MemberPath(name, "", origin, bytes.size(), () -> bytes.open(0, bytes.size())))
                : membersOf(name, origin, bytes, packaging, 1);
    }

    private boolean isLoneText(Bytes archive, Packaging packaging) throws IOException {
        if (!packaging.isPlainZip()) {
            return false;
        }
        ZipDirectory.Entry lone = null;
        try (ZipDirectory directory = new ZipDirectory(archive, names)) {
            for (ZipDirectory.Entry entry = directory.next(); entry != null; entry = directory.next()) {
                if (!entry.isFolder() && !FINDER_FILE.matcher(entry.name()).matches()) {
                    if (lone != null) {
                        return false;
                    }
                    lone = entry;
                }
            }
        }
        if (lone == null
                || lone.isLink()
                || !lone.content().isStreamable()
                || (readsAllFolderNames && lone.name().matches(".*=.*/.*"))) {
            return false;
        }
        try (InputStream content = lone.content().open()) {
            return Packaging.of(content).isPlainText();
        }
    }

    private List<Path> membersOf(Path name, MemberPath.Origin origin, Bytes packed, Packaging packaging, int depth)
            throws IOException {
        selection.uncountFile();
        List<MemberPath> members = packaging.kind() == Packaging.Kind.ZIP
                ? ofZip(name, origin, packed, packaging)
                : ofTar(name, origin, packed, packaging);
        if (members.isEmpty()) {
            throw new Refused("the archive " + name + " has no file to load");
        }
        members.sort(Comparator.comparing(MemberPath::within));
        List<Path> files = new ArrayList<>();
        String previous = "/";
        for (MemberPath member : members) {
            if (member.within().equals(previous)) {
                throw new Refused(member + " is in the archive twice, so its rows might be doubled; unpack the"
                        + " archive, and load the folder");
            }
            previous = member.within();
            try {
                addFilesOf(member, depth, files);
            } catch (IOException failure) {
                throw Refused.naming(member, failure);
            }
        }
        return files;
    }

    private void addFilesOf(MemberPath member, int depth, List<Path> files) throws IOException {
        selection.checkCancelled();
        Packaging packaging;
        try (InputStream content = member.content().open()) {
            packaging = Packaging.of(content);
        }
        if (!packaging.isArchive()) {
            files.add(member);
            return;
        }
        if (depth == MAX_DEPTH) {
            throw new IOException("archives are nested more than " + MAX_DEPTH + " deep; unpack the outer ones");
        }
        Bytes copy;
        try (InputStream content = member.content().open()) {
            copy = spool.copy(content);
        }
        files.addAll(membersOf(member, member.origin(), copy, packaging, depth + 1));
    }

    private List<MemberPath> ofZip(Path name, MemberPath.Origin origin, Bytes packed, Packaging packaging)
            throws IOException {
        Bytes archive = packed;
        if (packaging.compression() != null) {
            try (InputStream unpacked = packaging.compression().unpack(packed.open(0, packed.size()))) {
                archive = spool.copy(unpacked);
            }
        }
        List<MemberPath> members = new ArrayList<>();
        List<ZipContent> contents = new ArrayList<>();
        try (ZipDirectory directory = new ZipDirectory(archive, names)) {
            for (ZipDirectory.Entry entry = directory.next(); entry != null; entry = directory.next()) {
                if (WORKBOOK.matcher(entry.name()).matches()) {
                    throw new IOException("it is a workbook; save it as CSV");
                }
                ZipContent content = entry.content();
                String objection = entry.isLink() ? "a link; make the archive without --symlinks" : content.objection();
                if (takes(name, entry.name(), entry.isFolder(), objection)) {
                    members.add(new MemberPath(name, entry.name(), origin, content.sizeBytes(), content));
                    contents.add(content);
                }
            }
        }
        contents.sort(Comparator.comparingLong(ZipContent::offset));
        for (int index = 1; index < contents.size(); index++) {
            if (contents.get(index - 1).end() > contents.get(index).offset()) {
                throw ZipDirectory.damaged("its files overlap");
            }
        }
        return members;
    }

    /** One that is compressed is listed while it is unpacked, so that a bad one is refused at its first fault. */
    private List<MemberPath> ofTar(Path name, MemberPath.Origin origin, Bytes packed, Packaging packaging)
            throws IOException {
        Compression compression = packaging.compression();
        List<TarReader.Entry> entries = new ArrayList<>();
        Bytes archive;
        InputStream source = packed.open(0, packed.size());
        try (InputStream unpacked =
                compression == null ? new BufferedInputStream(source) : compression.unpack(source)) {
            Spool.Tee tee = compression == null ? null : spool.tee(unpacked);
            TarReader reader = new TarReader(tee == null ? unpacked : tee, names);
            for (TarReader.Entry entry = reader.next(); entry != null; entry = reader.next()) {
                if (tee != null) {
                    tee.expect(entry.offset() + entry.size());
                }
                if (takes(name, entry.name(), entry.isFolder(), entry.objection())) {
                    entries.add(entry);
                }
            }
            archive = tee == null ? packed : tee.copied();
        }
        List<MemberPath> members = new ArrayList<>();
        for (TarReader.Entry entry : entries) {
            long offset = entry.offset();
            long size = entry.size();
            members.add(new MemberPath(name, entry.name(), origin, size, () -> archive.open(offset, size)));
        }
        return members;
    }

    private boolean takes(Path archive, String member, boolean isFolder, String objection) throws IOException {
        selection.countEntry();
        Selection.refuseTableLog(archive, member);
        String path = archive + "/" + member;
        if (isFolder || !selection.takes(path, member)) {
            return false;
        }
        if (!objection.isEmpty()) {
            throw new Refused(path + " is " + objection);
        }
        return true;
    }
}

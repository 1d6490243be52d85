#!/bin/sh
# Starts the Paraload command that this file is named after. A fork costs a millisecond, so there are few.

self=$0
case $self in */*) ;; *) self=./$self ;; esac
while [ -h "$self" ]; do
    target=$(readlink "$self")
    case $target in /*) self=$target ;; *) self=${self%/*}/$target ;; esac
done
name=${self##*/}

# A class archive fits only the path that it was made with, so the path has to be the same from anywhere.
here=$PWD
CDPATH='' cd -P -- "${self%/*}/../lib" || exit 8
lib=$PWD
cd -- "$here" || exit 8

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
if ! command -v "$java" > /dev/null 2>&1; then
    echo "$name: cannot find $java; install Java 17 or later, or set JAVA_HOME" >&2
    exit 8
fi

# In the C locale, which is what a scheduler gives, Java 17 can open only files with ASCII names.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# Succeeds if --input, or paraload load, names only a few files, each under 2 MB and neither compressed nor an archive.
input_is_small() {
    listing='' count=0
    if [ "$name" = paraload ] && [ "${1-}" = load ]; then
        shift
        set -- --input "$@"
    fi
    for word; do
        case $word in
            --input) listing=yes; continue ;;
            --input=*) listing=yes word=${word#*=} ;;
            -?*) listing='' ;;
        esac
        [ -n "$listing" ] || continue
        case $word in
            - | *://* | *.gz | *.zst | *.bz2 | *.xz | *.zip | *.ZIP | *.tar | *.t[gbx]z | *.tbz2 | *.tzst | *.parquet) return 1 ;;
            /*) ;;
            *) word=./$word ;;
        esac
        if [ ! -e "$word" ]; then
            case $word in *[*?[{]*) return 1 ;; esac
            continue # The table's name may follow the files.
        fi
        count=$((count + 1))
        [ $count -le 4 ] && [ -n "$(find -L "$word" -prune -type f -size -4096 2> /dev/null)" ] || return 1
    done
    [ $count -gt 0 ]
}

loads_database() {
    for word; do
        case $word in --db | --db=*) return 0 ;; --cluster) return 1 ;; esac
    done
    [ "$name" = paraload ]
}

# Sets $cache to a directory of this user's. Under sudo, HOME may be another user's, and nothing is left there.
find_cache() {
    case ${XDG_CACHE_HOME-} in
        /*) cache=$XDG_CACHE_HOME/paraload ;;
        *) cache=${HOME-}/.cache/paraload; [ -O "${HOME-}" ] || return 1 ;;
    esac
    case $cache in [!/]* | *[:%]*) return 1 ;; esac # The JVM gives these two characters a meaning.
    if [ ! -e "$cache" ]; then
        parent=${cache%/*}
        while [ ! -e "$parent/" ] && [ -n "$parent" ]; do parent=${parent%/*}; done
        [ -O "$parent/" ] || [ -k "$parent/" ] || return 1
        (umask 077 && mkdir -p "$cache") 2> /dev/null
    fi
    [ -d "$cache" ] && [ -O "$cache" ]
}

# Sets $entry to the beginning of the files' names for these jars, this JVM and these heap options.
find_cache_entry() {
    case "${PARALOAD_CLASS_CACHE-} ${PARALOAD_JAVA_OPTS-} ${JAVA_TOOL_OPTIONS-} ${JDK_JAVA_OPTIONS-} ${_JAVA_OPTIONS-}" in
        off\ * | *-Xshare* | *ArchiveFile* | *ArchiveClasses* | *ClassList* | *-XX:AOT*) return 1 ;;
    esac
    find_cache || return 1
    key=$({
        LC_ALL=C TZ=UTC0 ls -dlLn -- "$lib"/*.jar "$(command -v "$java")"
        set -f
        for word in ${PARALOAD_JAVA_OPTS-}; do
            case $word in -Xmx* | -XX:[+-]Use*) echo "$word" ;; esac
        done
    } 2> /dev/null | cksum 2> /dev/null) && entry=$cache/classes-${key%%[!0-9]*}
}

# Sets $archive to the entry's. Its name has its size, since the JVM would crash on one that has been cut short.
find_cached_archive() {
    for archive in "$entry".*.jsa; do
        [ -O "$archive" ] || continue
        size=${archive%.jsa}
        [ -z "$(find "$archive" -prune -type f -size "${size##*.}c" 2> /dev/null)" ] || return 0
        rm -f "$archive" 2> /dev/null
    done
    return 1
}

# Start-up code is not worth compiling, and code that runs for each row passes these counts within milliseconds.
late_compiler='-XX:Tier3InvocationThreshold=800 -XX:Tier3MinInvocationThreshold=400 -XX:Tier3CompileThreshold=8000
    -XX:Tier4InvocationThreshold=100000 -XX:Tier4MinInvocationThreshold=20000 -XX:Tier4CompileThreshold=200000
    -XX:Tier4BackEdgeThreshold=400000'
case $name in
    pdinit | pdstart | pdstop | pdmod) module=deploy options=-XX:TieredStopAtLevel=1 ;;
    paraload | pdparaload | pdload | pdrorg | pdcopy | pdworker)
        module=cli options="$late_compiler -Dio.netty.jfr.enabled=false -Dio.netty.allocator.type=pooled" ;;
    *) module=cli options=-XX:TieredStopAtLevel=1 ;;
esac
if input_is_small "$@"; then
    # Such a load ends before the optimizing compiler has paid for itself. Nor does deep inlining pay, or the
    # code that the JDK would generate for its busiest method handles and reflective calls.
    options="$options -XX:TieredStopAtLevel=1 -XX:C1MaxInlineSize=10
        -Djava.lang.invoke.MethodHandle.CUSTOMIZE_THRESHOLD=-1 -Dsun.reflect.inflationThreshold=1000"
elif [ -e /sys/kernel/mm/transparent_hugepage/enabled ]; then
    # Huge pages spare the row loops many misses in the address cache, which are dearest in a virtual machine.
    options="$options -XX:+UseTransparentHugePages"
fi
# Moving the class archive to a random address copies most of it. Only the worker, which listens, is worth that.
if [ "$name" != pdworker ]; then
    options="$options -XX:+UnlockDiagnosticVMOptions -XX:ArchiveRelocationMode=0"
fi
# From Java 24 on, each command would else warn of what Protocol Buffers does.
options="$options -Dsun.misc.unsafe.memory.access=allow"
set -- -jar "$lib/paraload-$module-@project.version@.jar" "$name" "$@"

# pdstart makes a cluster's class archive. For --db the first load does, as ClassCache describes.
archive=${PDDIR:-$HOME/.paraload}/cache/classes.jsa
if [ "$module" = cli ] && loads_database "$@" && find_cache_entry; then
    if find_cached_archive; then
        # Without the checksum, a damaged archive would crash the JVM.
        set -- "-XX:SharedArchiveFile=$archive" -XX:+VerifySharedSpaces "-Dparaload.classCache=$entry" "$@"
    elif true 2> /dev/null > "$entry.$$"; then
        set -- "-XX:DumpLoadedClassList=$entry.$$" "-Dparaload.classList=$entry.$$" "-Dparaload.classCache=$entry" "$@"
    fi
elif [ "$module" = cli ] && [ -r "$archive" ]; then
    set -- "-XX:SharedArchiveFile=$archive" "$@"
fi

set -f # The options are split at spaces, and not taken for patterns.
exec "$java" -Xmx1g -XX:+UseSerialGC -XX:-UsePerfData -Xlog:disable -Xlog:all=error,cds*=off:stderr \
    "-Djava.io.tmpdir=${TMPDIR:-/tmp}" $options $PARALOAD_JAVA_OPTS "$@"

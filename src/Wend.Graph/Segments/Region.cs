using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;
using Wend.Graph.Collections;

namespace Wend.Graph.Segments;

/// <summary>Where a segment's bytes lie in memory: at an offset from an array, as for a <see cref="Column{T}"/>.</summary>
internal readonly record struct Region(byte[] Anchor, nint Offset)
{
    private static readonly ConditionalWeakTable<byte[], Mapping> Mappings = [];

    /// <summary>Maps a whole file, until nothing holds the anchor. The file may be deleted meanwhile.</summary>
    public static unsafe Region Map(SafeFileHandle file)
    {
        using var mapped = MemoryMappedFile.CreateFromFile(
            file, mapName: null, capacity: 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true);
        var mapping = new Mapping(mapped.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read));
        var anchor = GC.AllocateArray<byte>(1, pinned: true);
        Mappings.Add(anchor, mapping);
        return new Region(anchor, mapping.Start - (nint)Unsafe.AsPointer(ref anchor[0]));
    }

    public Column<T> ColumnAt<T>(long start, int count)
        where T : unmanaged => new(Anchor, Offset + (nint)start, count);

    private sealed class Mapping
    {
        /// <summary>The collector does not see spans, so one may outlive the last column by the rest of a method.</summary>
        private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

        private readonly MemoryMappedViewAccessor _view;

        public unsafe Mapping(MemoryMappedViewAccessor view)
        {
            byte* start = null;
            view.SafeMemoryMappedViewHandle.AcquirePointer(ref start);
            (_view, Start) = (view, (nint)start);
        }

        ~Mapping()
        {
            var handle = _view.SafeMemoryMappedViewHandle;
            Task.Delay(Grace).ContinueWith(_ => Release(handle), TaskScheduler.Default);
        }

        public nint Start { get; }

        private static void Release(SafeMemoryMappedViewHandle handle)
        {
            handle.ReleasePointer();
            handle.Dispose();
        }
    }
}

using System.CommandLine;
using EdgeMonitor.Core.Text;
using EdgeMonitor.Devices.Posix;
using EdgeMonitor.Storage;
using EdgeMonitor.Terminal;
using Microsoft.Data.Sqlite;

namespace EdgeMonitor.Commands;

internal static class BackupCommand
{
    // Followed by the id of the process that is writing it.
    private const string DraftPrefix = $"{StoreFormat.FileName}.partial-";

    public static Command Create()
    {
        Argument<string> folder = new("FOLDER") { Description = $"Where to put the copy, as {StoreFormat.FileName}" };
        Option<bool> force = new("--force") { Description = "Replace an earlier backup in that folder" };
        ExplainedCommand command = new("backup", "Copy the store, even while it is in use", "backup /mnt/usb/mon")
        {
            folder,
            force,
        };
        var service = new ServiceFlags(command);
        command.SetAction(parsed =>
            Run(service.Load(parsed).DataFolder, parsed.GetRequiredValue(folder), parsed.GetValue(force))
        );
        return command;
    }

    private static int Run(string dataFolder, string folder, bool mayReplace)
    {
        var target = Path.Combine(folder, StoreFormat.FileName);
        CheckTarget(dataFolder, folder, target, mayReplace);
        var chains = History.Open(dataFolder, store => Write(store, dataFolder, folder, target, mayReplace));

        var blocks = chains.Single(chain => chain.Name == HashChain.Readings).Records;
        var events = chains.Sum(chain => chain.Records) - blocks;
        Screen.Write(
            $"Copied {Words.Count(events, "event")} and {Words.Count(blocks, "block")} of readings to {target}"
        );
        var broken = chains.Where(chain => chain.BreakCount > 0).Select(chain => chain.Name).ToList();
        if (broken.Count > 0)
            CommandLine.Tell($"warning: the {string.Join(" and ", broken)} do not verify; see 'edgemonitor verify'");
        else
            Screen.Write("Its hash chains are intact.", tone: Tone.Good);
        Screen.Write(
            $"To restore it: stop the service, move {StoreFormat.FileName}* out of {dataFolder}, "
                + "copy this file there, give it the folder's owner, and start the service."
        );
        if (broken.Count > 0)
            return CommandLine.Failure;
        return CommandLine.Success;
    }

    private static void CheckTarget(string dataFolder, string folder, string target, bool mayReplace)
    {
        if (folder.Length == 0 || File.Exists(folder) || Directory.Exists(target))
            throw new InputException($"{folder}: expected a folder to put {StoreFormat.FileName} in");

        // SQLite would apply a log that is left there to the new file, and so ruin it.
        var isSource = Path.GetFullPath(target) == Path.GetFullPath(Path.Combine(dataFolder, StoreFormat.FileName));
        if (isSource || File.Exists($"{target}-wal"))
            throw new InputException($"{folder} holds a service's own store; give another folder");
        if (File.Exists(target) && !mayReplace)
            throw new InputException($"{target} exists; give another folder, or --force to replace it");
    }

    private static IReadOnlyList<ChainCheck> Write(
        Store store,
        string dataFolder,
        string folder,
        string target,
        bool mayReplace
    )
    {
        using var bar = ProgressBar.OnStandardError();
        var draft = Path.Combine(folder, DraftPrefix + Environment.ProcessId);
        try
        {
            Directory.CreateDirectory(folder);
            RemoveAbandonedDrafts(folder);
            CreateEmpty(draft, like: Path.Combine(dataFolder, StoreFormat.FileName));
            var chains = StoreCopy.Write(store, draft, done => bar.Show("backup", done));
            File.Move(draft, target, overwrite: mayReplace);
            SyncFolder(folder);
            return chains;
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new IOException($"the store in {dataFolder} could not be copied to {folder}: {error.Message}");
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }

    /// <summary>A backup that was killed leaves its draft behind.</summary>
    private static void RemoveAbandonedDrafts(string folder)
    {
        foreach (var draft in Directory.GetFiles(folder, DraftPrefix + "*"))
        {
            var isOurs = int.TryParse(Path.GetFileName(draft)[DraftPrefix.Length..], out var writer);
            if (isOurs && !Directory.Exists($"/proc/{writer}"))
                File.Delete(draft);
        }
    }

    /// <summary>The copy is open to nobody who may not read the store.</summary>
    private static void CreateEmpty(string path, string like)
    {
        FileStreamOptions options = new() { Mode = FileMode.Create, Access = FileAccess.Write };
        if (OperatingSystem.IsLinux())
            options.UnixCreateMode = File.GetUnixFileMode(like) | UnixFileMode.UserWrite;
        File.Open(path, options).Dispose();
    }

    /// <summary>Makes the new name survive a power cut, or a stick that is pulled out at once.</summary>
    private static void SyncFolder(string folder)
    {
        using var handle = Libc.Open(folder, Libc.ReadOnly);
        if (handle is not null)
            RandomAccess.FlushToDisk(handle);
    }
}

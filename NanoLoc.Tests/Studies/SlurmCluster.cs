using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace NanoLoc.Tests;

/// <summary>A real Slurm of one node. It has its own key, files and ports, and listens on the loopback address only.</summary>
internal sealed class SlurmCluster : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly Stack<Process> daemons = [];
    private bool isUp;

    public SlurmCluster()
    {
        try
        {
            Start();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    private (string Name, string Value) Configuration => ("SLURM_CONF", scratch["slurm.conf"]);

    /// <summary>Runs a program that talks to this cluster, and to no other.</summary>
    public (int ExitCode, string Output, string Error) Try(string program, params string[] args) =>
        Outside.Start(Outside.Program(program), args, Configuration);

    public string Run(string program, params string[] args)
    {
        var (exitCode, output, error) = Try(program, args);
        Assert.That(exitCode, Is.Zero, $"{program}: {error}");
        return output.Trim();
    }

    public void WaitUntilIdle() => Study.WaitUntil(() => Run("squeue", "--noheader").Length == 0, "the queue is empty");

    public void Dispose()
    {
        try
        {
            if (isUp)
            {
                Run("scancel", $"--user={Environment.UserName}");
                WaitUntilIdle();
            }
        }
        finally
        {
            foreach (var daemon in daemons)
            {
                daemon.Kill(entireProcessTree: true);
                daemon.WaitForExit();
                daemon.Dispose();
            }

            scratch.Dispose();
        }
    }

    /// <summary>Daemons are in sbin, which a user's PATH may lack.</summary>
    private static string Daemon(string name) => File.Exists($"/usr/sbin/{name}") ? $"/usr/sbin/{name}" : Outside.Program(name);

    private static (int, int) FreePorts()
    {
        using TcpListener first = new(IPAddress.Loopback, 0), second = new(IPAddress.Loopback, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    private void Start()
    {
        var (host, (controllerPort, nodePort)) = (Environment.MachineName, FreePorts());
        scratch.Write("slurm.conf", $"""
            ClusterName=test
            SlurmctldHost={host}(127.0.0.1)
            SlurmctldPort={controllerPort}
            SlurmdPort={nodePort}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
            SlurmUser={Environment.UserName}
            SlurmdUser={Environment.UserName}
            AuthInfo=socket={scratch["munge.socket"]}
            StateSaveLocation={scratch["state"]}
            SlurmdSpoolDir={scratch["spool"]}
            SlurmctldPidFile={scratch["slurmctld.pid"]}
            SlurmdPidFile={scratch["slurmd.pid"]}
            SlurmctldLogFile={scratch["slurmctld.log"]}
            SlurmdLogFile={scratch["slurmd.log"]}
            SlurmdParameters=config_overrides
            ProctrackType=proctrack/linuxproc
            SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
            KillWait=1
            MailProg=/bin/true
            NodeName={host} NodeAddr=127.0.0.1 CPUs=2
            PartitionName=main Nodes=ALL Default=YES
            PartitionName=long Nodes=ALL

            """);

        // munged wants its socket in a folder that all may enter.
        Outside.Run("chmod", "755", scratch.Folder);
        Outside.Run(Daemon("mungekey"), "--create", $"--keyfile={scratch["munge.key"]}");
        string[] files = ["key", "pid", "log", "seed"];
        Launch(
            "munged",
            ["--foreground", $"--socket={scratch["munge.socket"]}", .. files.Select(f => $"--{f}-file={scratch[$"munge.{f}"]}")]);
        Study.WaitUntil(() => File.Exists(scratch["munge.socket"]), "munged listens");
        Launch("slurmctld", ["-D", "-c"]);
        Launch("slurmd", ["-D"]);
        Study.WaitUntil(() => Try("sinfo", "--noheader", "--format=%t").Output.Trim() == "idle", "the node is idle");
        isUp = true;
    }

    private void Launch(string name, string[] args)
    {
        var start = new ProcessStartInfo(Daemon(name), args) { RedirectStandardOutput = true, RedirectStandardError = true };
        start.Environment[Configuration.Name] = Configuration.Value;
        var daemon = Process.Start(start)!;
        daemons.Push(daemon);
        daemon.BeginOutputReadLine();
        daemon.BeginErrorReadLine();
    }
}

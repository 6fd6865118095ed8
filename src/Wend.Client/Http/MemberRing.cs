namespace Wend.Client.Http;

/// <summary>The addresses of a database's servers. Requests go to one of them until it fails, and then to the next.</summary>
internal sealed class MemberRing
{
    private readonly Uri[] _members;
    private int _current;

    public MemberRing(IEnumerable<Uri> servers)
    {
        _members = [.. servers.Select(server => new Uri(server.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/v1/")).Distinct()];
        if (_members.Length == 0) throw new ArgumentException("A client needs the address of a server.", nameof(servers));
    }

    public bool HasSeveral => _members.Length > 1;

    /// <summary>Each member once, from the one in use.</summary>
    public Uri[] InTurn()
    {
        var first = Volatile.Read(ref _current);
        return [.. _members[first..], .. _members[..first]];
    }

    /// <summary>Moves on from the member that a URL is on, unless another request has done so already.</summary>
    public void Leave(Uri url)
    {
        var current = Volatile.Read(ref _current);
        if (_members[current].IsBaseOf(url)) Interlocked.CompareExchange(ref _current, (current + 1) % _members.Length, current);
    }
}

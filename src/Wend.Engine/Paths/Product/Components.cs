namespace Wend.Engine.Paths.Product;

/// <summary>
/// The strongly connected components of a graph, numbered so that every edge leads to the same or a lower number.
/// </summary>
/// <param name="Of">Each vertex's component.</param>
/// <param name="Order">The vertices, by rising component.</param>
/// <param name="Count">The number of components.</param>
internal sealed record Components(int[] Of, int[] Order, int Count)
{
    private const int Unassigned = -1;

    /// <summary>Tarjan's algorithm, with its own stack, since a chain can be millions long.</summary>
    public static Components Find(Digraph graph)
    {
        var size = graph.VertexCount;
        var (entered, lowest, component, order) = (new int[size], new int[size], new int[size], new int[size]);
        Array.Fill(component, Unassigned);
        var (clock, assigned, count) = (0, 0, 0);
        Stack<int> open = [];
        Stack<(int Vertex, int NextEdge)> calls = [];

        for (var root = 0; root < size; root++)
        {
            if (entered[root] == 0) Enter(root);
            while (calls.TryPop(out var call))
            {
                var (vertex, edge) = call;
                for (var end = graph.First[vertex + 1]; edge < end && entered[graph.Targets[edge]] != 0; edge++)
                {
                    var next = graph.Targets[edge];
                    if (component[next] == Unassigned) lowest[vertex] = Math.Min(lowest[vertex], lowest[next]);
                }
                if (edge < graph.First[vertex + 1])
                {
                    // The same edge is looked at again on return, which passes the child's lowest up.
                    calls.Push((vertex, edge));
                    Enter(graph.Targets[edge]);
                }
                else if (lowest[vertex] == entered[vertex])
                {
                    do component[order[assigned++] = open.Pop()] = count;
                    while (component[vertex] == Unassigned);
                    count++;
                }
            }
        }
        return new Components(component, order, count);

        void Enter(int vertex)
        {
            entered[vertex] = lowest[vertex] = ++clock;
            open.Push(vertex);
            calls.Push((vertex, graph.First[vertex]));
        }
    }
}

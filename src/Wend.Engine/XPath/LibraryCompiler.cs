namespace Wend.Engine.XPath;

/// <summary>
/// System.Xml's compilers recurse along whatever refers to something else, and never check the stack. Each level takes some
/// characters of the source, so a stack in proportion to the source cannot overflow, whichever thread asks.
/// </summary>
internal static class LibraryCompiler
{
    private const int LeastStack = 16 << 20;
    private const int LargestStack = 1 << 30;
    private const int BytesPerCharacter = 256;

    public static void Run(long sourceLength, Action compile)
    {
        var compiling = new Task(compile);
        var stackBytes = (int)Math.Min(LargestStack, LeastStack + (sourceLength * BytesPerCharacter));
        var thread = new Thread(() => compiling.RunSynchronously(TaskScheduler.Default), stackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        compiling.GetAwaiter().GetResult();
    }
}

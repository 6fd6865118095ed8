using System.Text.Json;
using System.Xml.Linq;
using Wend.Client;
using Wend.Cluster;

namespace Wend.Tests.Schemas;

public class ClassTests
{
    // Figure 1 of Chung et al.
    private const string People = """
        <!ELEMENT person (name, address, vehicle*, (school | company))>
        <!ELEMENT name (firstname?, lastname)> <!ELEMENT firstname (#PCDATA)> <!ELEMENT lastname (#PCDATA)>
        <!ELEMENT address (#PCDATA)>
        <!ELEMENT vehicle (model, company, gear?)> <!ELEMENT model (#PCDATA)> <!ELEMENT gear (#PCDATA)>
        <!ELEMENT school (name, baseball-team?, person+, url?)> <!ATTLIST school name CDATA #REQUIRED>
        <!ELEMENT baseball-team (#PCDATA)> <!ELEMENT url (#PCDATA)>
        <!ELEMENT company (name, person+, url?)> <!ATTLIST company name CDATA #REQUIRED>
        <!ELEMENT alumni (name, year, school)> <!ATTLIST alumni name CDATA #REQUIRED> <!ELEMENT year (#PCDATA)>
        """;

    // Figure 3 of X-DEVICE.
    private const string Books = """
        <!ELEMENT book (title, author+, section+)> <!ELEMENT title (#PCDATA)> <!ELEMENT author (#PCDATA)>
        <!ELEMENT section (title, (p | figure | section)*)> <!ATTLIST section id ID #IMPLIED difficulty CDATA #IMPLIED>
        <!ELEMENT p (#PCDATA)> <!ELEMENT figure (title, image)> <!ATTLIST figure width CDATA #REQUIRED height CDATA #REQUIRED>
        <!ELEMENT image EMPTY> <!ATTLIST image source CDATA #REQUIRED>
        """;

    private const string Awkward = """
        <!ELEMENT read (list*, (x:a-b, aB?)+, ((read | system), walk?)?, missing?)>
        <!ATTLIST read read CDATA #IMPLIED xml:lang CDATA #IMPLIED>
        <!ELEMENT list (#PCDATA | list | aB)*> <!ELEMENT x:a-b EMPTY> <!ELEMENT aB ANY>
        <!ELEMENT system (walk)> <!ELEMENT walk (ToString?)>
        <!ELEMENT ToString (#PCDATA)> <!ELEMENT ping (pong?)> <!ELEMENT pong (ping?)> <!ELEMENT wide (a?, b?, c?, d?, e?)>
        """;

    [Fact]
    public void The_person_DTD_gives_the_papers_six_classes_and_four_subclasses()
    {
        var lines = new LocalSites().Report("classes 'f'", People).AllText().Split('\n');
        Assert.Equal(
            ["Alumni", "Company", "Person", "School", "Url", "Vehicle"],
            lines.Where(line => !line.Contains(" inherit ")).Select(line => line.Split(' ')[1]).Order());
        Assert.Equal(
            [
                "class Person (name.firstname: string?, name.lastname: string, address: string)",
                "class Person1 inherit Person (vehicle: list(Vehicle), school: School)",
                "class Person2 inherit Person (vehicle: list(Vehicle), company: Company)",
                "class Person3 inherit Person (school: School)",
                "class Person4 inherit Person (company: Company)",
            ],
            lines.Where(line => line.StartsWith("class Person", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_ordered_mapping_gives_X_DEVICEs_figure_4() => Assert.Equal(
        """
        class Book (title: string, author: list(string), section: list(Section))
        class Section (title: string, section_alt1: list(SectionAlt1)?, @id: string?, @difficulty: string?)
        choice SectionAlt1 (p: string?, figure: Figure?, section: Section?)
        class Figure (title: string, image: Image, @width: string, @height: string)
        class Image (@source: string)
        """,
        new LocalSites().Report("classes 'f' ordered", Books).AllText());

    [Fact]
    public void A_cycle_is_broken_and_subclasses_are_capped()
    {
        var listing = new LocalSites().Report("classes 'f'", Awkward).AllText();
        Assert.Contains("class Ping1 inherit Ping (pong.ping: Ping?)", listing);
        Assert.Contains("e: string?) % its subclasses would be more than 16", listing);
    }

    [Theory]
    [InlineData(People, "", "Person",
        "<person><name><lastname>Kim</lastname></name><address>Seoul</address>"
        + "<company name='c'><name><lastname>C</lastname></name></company></person>",
        """Person4 {"Company":{"Name":"c","NameLastname":"C","Person":[]},"NameLastname":"Kim","Address":"Seoul"}""")]
    [InlineData(Books, "ordered", "Section",
        "<section id='s'><title>T</title><p>1</p><section><title>U</title></section><p>2</p></section>",
        """Section {"Title":"T","SectionAlt1":[{"P":"1"},{"Section":{"Title":"U","SectionAlt1":[]}},{"P":"2"}],"Id":"s"}""")]
    [InlineData(
        Awkward,
        "ordered",
        "List_2",
        "<list>a<aB>b</aB>c</list>",
        """List_2 {"ListAlt1":[{"Content":"a"},{"AB":"b"},{"Content":"c"}]}""")]
    [InlineData(Awkward, "", "Ping", "<ping><pong><ping/></pong></ping>", """Ping1 {"PongPing":{}}""")]
    public async Task The_CSharp_compiles_and_the_client_reads_into_it(
        string dtd, string mapping, string name, string element, string expected)
    {
        var read = CSharp.Compile(new LocalSites().Report($"classes 'f' {mapping} csharp", dtd).AllText())
            .GetType("Documents.Read")!.GetMethod(name)!;
        await using var database = Database.InMemory(new DatabaseSettings());
        await database.PutAllAsync(("a.xml", $"<all>{element}</all>"), ("b.json", "{}"));
        var found = await database.ReadAsync("/all/*", read.CreateDelegate<Func<XElement, object>>())
            .SingleAsync(Repository.Cancellation);
        Assert.Equal(expected, $"{found.GetType().Name} {JsonSerializer.Serialize(found, WithoutNulls)}");
    }

    private static JsonSerializerOptions WithoutNulls { get; } =
        new() { DefaultIgnoreCondition = System.Text.Json.Serialization.JsonIgnoreCondition.WhenWritingNull };
}

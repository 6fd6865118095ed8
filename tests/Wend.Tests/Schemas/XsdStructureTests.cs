using Wend.Graph;

namespace Wend.Tests.Schemas;

/// <summary>Values are judged by the type that the structure gives them.</summary>
public class XsdStructureTests
{
    private const string Number = "<element name='r' type='int' nillable='true' default='3'/>";

    private const string Short = """
        <complexType name='b'><simpleContent><extension base='string'><attribute name='a' type='time'/></extension>
        </simpleContent></complexType>
        <xs:element name='r' xmlns=''><xs:complexType><xs:simpleContent><xs:restriction base='b'><xs:maxLength value='1'/>
        </xs:restriction></xs:simpleContent></xs:complexType></xs:element>
        """;

    private const string ListOfUnion = """
        <element name='r'><simpleType><list><simpleType><union memberTypes='date'>
        <simpleType><restriction base='token'><pattern value='$.'/></restriction></simpleType>
        </union></simpleType></list></simpleType></element>
        """;

    private const string Redefined = """
        <xs:redefine schemaLocation='g' xmlns=''><xs:simpleType name='t'><xs:restriction base='t'><xs:maxLength value='2'/>
        </xs:restriction></xs:simpleType></xs:redefine><xs:element name='r' type='t' xmlns=''/>
        """;

    private const string OnlyElements =
        "<element name='r'><complexType><sequence><element name='a' minOccurs='0'/></sequence></complexType></element>";

    [Theory]
    [InlineData(Number, "<r/>", 0)]
    [InlineData(Number, "<r>1<!-- -->2</r>", 0)]
    [InlineData(Number, "<r i:nil='true'/>", 0)]
    [InlineData(Number, "<r i:nil='yes'>1</r>", 1)]
    [InlineData(Number, "<r i:type='xs:byte'>300</r>", 1)]
    [InlineData(Number, "<r i:type='a:b:c'>1</r>", 1)]
    [InlineData(Short, "<r a='24:00:00'>𠮷</r>", 0)]
    [InlineData(Short, "<r a='25:00:00'>ab</r>", 2)]
    [InlineData(ListOfUnion, "<r>$😀 2020-02-29</r>", 0)]
    [InlineData(ListOfUnion, "<r>$a a</r>", 1)]
    [InlineData(Redefined, "<r>aa</r>", 0)]
    [InlineData(Redefined, "<r>aaa</r>", 1)]
    [InlineData(Redefined, "<r>b</r>", 1)]
    [InlineData(OnlyElements, "<r>\n</r>", 0)]
    [InlineData(OnlyElements, "<r>\u00A0</r>", 1)]
    public void A_document_has_so_many_faults(string body, string document, int count)
    {
        const string Root = "<r xmlns:i='http://www.w3.org/2001/XMLSchema-instance' xmlns:xs='http://www.w3.org/2001/XMLSchema'";
        var part = XsdText.Schema(XsdText.SimpleType("string pattern=a*").Replace("<simpleType", "<simpleType name='t'"));
        var answer = LocalSites.With(("a.xml", document.Replace("<r", Root))).Check("xsd 'f'.", XsdText.Schema(body), part);
        Assert.True(answer.Rows.Length == count, string.Join('\n', answer.Reasons()));
    }

    [Theory]
    [InlineData("")]
    [InlineData("schemaLocation='http://www.w3.org/2001/xml.xsd'")]
    [InlineData("schemaLocation='https://www.w3.org/2009/01/xml.xsd'")]
    [InlineData("schemaLocation='xml.xsd'")]
    public void The_attributes_of_the_XML_namespace_are_built_in(string location)
    {
        const string Import = "<import namespace='http://www.w3.org/XML/1998/namespace'";
        var sites = LocalSites.With(
            ("good.xml", "<r xml:lang='' xml:id='a' xml:space='preserve' xml:base='b/'/>"), ("bad.xml", "<r xml:lang='a b'/>"));
        var answer = sites.Check(
            "xsd 'f'.",
            XsdText.Schema($"{Import} {location}/><include schemaLocation='g'/>"),
            XsdText.Schema(
                $"{Import}/><element name='r'><complexType><attributeGroup ref='xml:specialAttrs'/></complexType></element>"));
        Assert.Equal(["bad.xml#/r[1]/@xml:lang"], answer.Nodes);
    }

    [Theory]
    [InlineData("<element name='r' default='11'><simpleType><restriction base='my:t'/></simpleType></element>", "at most 10")]
    [InlineData("<simpleType name='u'><restriction base='my:t'><maxExclusive value='12'/></restriction></simpleType>", "at f:1")]
    [InlineData("<simpleType name='u'><restriction base='my:t'><maxInclusive value='9'/></restriction></simpleType>", "at f:1")]
    public void What_goes_against_a_base_type_is_refused(string body, string complaint)
    {
        const string Basis =
            "<simpleType name='t'><restriction base='int'><maxInclusive value='10' fixed='true'/></restriction></simpleType>";
        var schema = XsdText.Schema(Basis + body).Replace("<schema", "<schema targetNamespace='u' xmlns:my='u'");
        Assert.Contains(complaint, Assert.Throws<ProblemException>(() => new LocalSites().Check("xsd 'f'.", schema)).Message);
    }
}

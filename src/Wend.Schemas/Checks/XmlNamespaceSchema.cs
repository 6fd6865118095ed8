namespace Wend.Schemas.Checks;

/// <summary>Stands in for the W3C's <c>xml.xsd</c>: the attributes that XML, XML Base and xml:id define.</summary>
internal static class XmlNamespaceSchema
{
    public const string Name = "http://www.w3.org/2001/xml.xsd";

    public const string Text = """
        <schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="http://www.w3.org/XML/1998/namespace">
          <attribute name="id" type="ID"/>
          <attribute name="base" type="anyURI"/>
          <attribute name="space">
            <simpleType>
              <restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
            </simpleType>
          </attribute>
          <attribute name="lang">
            <simpleType>
              <union memberTypes="language">
                <simpleType><restriction base="string"><enumeration value=""/></restriction></simpleType>
              </union>
            </simpleType>
          </attribute>
          <attributeGroup name="specialAttrs">
            <attribute ref="xml:id"/><attribute ref="xml:base"/><attribute ref="xml:space"/><attribute ref="xml:lang"/>
          </attributeGroup>
        </schema>
        """;
}

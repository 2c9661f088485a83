// Strings, images and the renderer. This comes before the colours, whose errors are made of strings.

void printf(string format, ...);
void warning(string format, ...);
void error(string format, ...);
string format(string format, ...);
string concat(string first, ...);
string substr(string text, int start, int length);
int strlen(string text);
int startswith(string text, string start);
int endswith(string text, string end);
int getchar(string text, int index);
int stoi(string text);
float stof(string text);
int split(string text, output string pieces[], string separator, int most);
string substr(string text, int start) { return substr(text, start, strlen(text)); }
int split(string text, output string pieces[], string separator)
{
    return split(text, pieces, separator, arraylength(pieces));
}
int split(string text, output string pieces[]) { return split(text, pieces, ""); }

float texture(string file, float s, float t, ...);
color texture(string file, float s, float t, ...);
vector texture(string file, float s, float t, ...);
int gettextureinfo(string file, string what, output __any answer);
int gettextureinfo(string file, float s, float t, string what, output __any answer)
{
    return gettextureinfo(file, what, answer);
}

int backfacing();
int raytype(string name);
int iscameraray() { return raytype("camera"); }
int isdiffuseray() { return raytype("diffuse"); }
int isglossyray() { return raytype("glossy"); }
int isshadowray() { return raytype("shadow"); }
int getmessage(string name, ...);
void setmessage(string name, ...);
int isconnected(__any parameter);
int getattribute(string name, output __any value);
int getattribute(string object, string name, output __any value)
{
    return object == "" ? getattribute(name, value) : __lacks("the attributes of other objects");
}
int getattribute(string name, int index, output __any value) { return getattribute(name, value); }
int getattribute(string object, string name, int index, output __any value) { return getattribute(object, name, value); }

float surfacearea() { return 1; }

// What ivyray does not have. Each is an error if it is reached.
#define __LACKING(T, f, why) T f(...) { __lacks(why); }
__LACKING(int, trace, "`trace`: a shader cannot trace rays")
__LACKING(int, pointcloud_search, "point clouds, as in `pointcloud_search`")
__LACKING(int, pointcloud_get, "point clouds, as in `pointcloud_get`")
__LACKING(int, pointcloud_write, "point clouds, as in `pointcloud_write`")
__LACKING(int, dict_find, "dictionaries, as in `dict_find`")
__LACKING(int, dict_next, "dictionaries, as in `dict_next`")
__LACKING(int, dict_value, "dictionaries, as in `dict_value`")
__LACKING(int, regex_search, "regular expressions, as in `regex_search`")
__LACKING(int, regex_match, "regular expressions, as in `regex_match`")
__LACKING(void, fprintf, "`fprintf`: a shader cannot write files")
__LACKING(void, displace, "`displace`: link an output to a `displacement` node")
__LACKING(void, bump, "`bump`: link an output to a `bump` node")
__LACKING(float, transformu, "units, as in `transformu`")
__LACKING(float, texture3d, "volumes, as in `texture3d`")
__LACKING(color, texture3d, "volumes, as in `texture3d`")
__LACKING(float, environment, "`environment`")
__LACKING(color, environment, "`environment`")

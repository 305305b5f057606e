using BusyBirdNet.Core.Statuses;
using BusyBirdNet.Tests.Api;

namespace BusyBirdNet.Tests.Learning;

/// <summary>A server, and a look at what it has stored of a status in "home".</summary>
public abstract class LearningTest : ServerTest
{
    protected StatusEntry Entry(string id) => Server.Get<IStatusStore>().Find(timelineId: 1, id)!;

    protected string Why(string id) => Ruling.Explain(Entry(id));
}

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.paraload</groupId>
    <artifactId>paraload</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>paraload-tests</artifactId>
  <description>The end-to-end tests, and the rules that span modules</description>

  <properties>
    <maven.install.skip>true</maven.install.skip>
    <hosts.containers>false</hosts.containers>
    <!-- They take a third of the time, and run under -Pslow. -->
    <slow.tests>NetworkIT,DirectionsIT,ExportIT,UnloadIT,FormatsIT,DefinitionIT</slow.tests>
    <included.tests>*IT</included.tests>
    <excluded.tests>${slow.tests}</excluded.tests>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.paraload</groupId>
      <artifactId>paraload-deploy</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.awaitility</groupId>
      <artifactId>awaitility</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.testcontainers</groupId>
      <artifactId>testcontainers</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <!-- The tests' own process mostly waits, and should leave the cores to the cluster. -->
          <argLine>-XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine>
          <!-- The tests of faults mostly wait for deadlines, so two run side by side. -->
          <forkCount>2</forkCount>
          <includes>
            <include>${included.tests}</include>
          </includes>
          <excludes>
            <exclude>${excluded.tests}</exclude>
          </excludes>
          <forkedProcessExitTimeoutInSeconds>120</forkedProcessExitTimeoutInSeconds>
          <systemPropertyVariables>
            <hosts.containers>${hosts.containers}</hosts.containers>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>slow</id>
      <properties>
        <included.tests>${slow.tests}</included.tests>
        <excluded.tests>none</excluded.tests>
      </properties>
    </profile>
    <profile>
      <id>containers</id>
      <properties>
        <excluded.tests>none</excluded.tests>
        <hosts.containers>true</hosts.containers>
      </properties>
    </profile>
  </profiles>
</project>
